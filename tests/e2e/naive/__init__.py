"""A naive model of admission and history, and the means to hold `doria replay` to it.

The model is written from the documented behaviour, and shares nothing with the product. It keeps
plain lists and scans them for every answer. Keep it so: its worth is that it is plainly right.
"""
