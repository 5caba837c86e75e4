"""Turning the bytes of a user's file into text."""

import json


def unicode_encoding(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, told by the byte-order mark or else by the zeros in the first characters.

    Nothing is told from the letters. On a short table of names, charset-normalizer takes cp1252 for cp1250,
    and even valid UTF-8 for cp1252, which changes the names without a word.
    """
    return json.detect_encoding(content)
