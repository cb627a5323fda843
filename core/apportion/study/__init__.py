"""What the user stated (`Study`), and the same with every name and level resolved (`Model`)."""
