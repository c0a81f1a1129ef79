"""Comparing what a page of the manual shows with what is printed now."""

import re


def words(text):
    """Without the times, which vary, and the rules and spaces that their widths move."""
    return re.sub(r"<?[\d.]+ m?s$|─", "", text, flags=re.M).split()
