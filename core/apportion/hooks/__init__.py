"""What plugins supply, and the registry that finds them."""
