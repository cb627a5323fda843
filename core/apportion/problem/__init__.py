"""What a solver gets (`Problem`) and returns (`Outcome`), and two helpers for any solver."""
