"""Names that the locale's encoding cannot spell, which are taken to be in UTF-8."""

import os


def for_the_system(name: str) -> str:
    """A file's name as it must be given to open the file."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode("utf-8", "surrogateescape"))
    return name


def legible(text: str) -> str:
    """Text from a path or an argument, without Python's stand-ins for undecoded bytes."""
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    except UnicodeEncodeError:
        return text.encode("utf-8", "replace").decode()
