"""One reader each for names, lists, levels, numbers and keywords. Every kind of table uses them."""
