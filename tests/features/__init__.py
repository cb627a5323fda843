"""Small random studies that mix every feature, and a brute force that uses none of the product.

sketch    draws a study from a seed
files     writes it as a user would
oracle    works out its levels, by the rules in the manual
analyses  likewise its budget and its resources
trial     runs the commands on the files, and holds them to the oracle
"""
