"""ISub, the string similarity of Stoilos, Stamou and Kollias."""

_IGNORED = str.maketrans("", "", "._ ")
_SHORTEST_CUT = 3
_HAMACHER = 0.6
_PREFIX_COUNTED = 4


def isub(one: str, other: str) -> float:
    """From -1, nothing in common, to 1, the same but for case, dots, underscores and spaces.

    >>> isub("Heart_Valve", "heart valve"), isub("heart", "lung")
    (1.0, -1.0)
    """
    # Which of several equally long substrings is cut depends on the order, and the result should not.
    one, other = sorted((one.lower().translate(_IGNORED), other.lower().translate(_IGNORED)))
    if one == other:
        return 1.0
    if not one:
        return -1.0
    common = _common_length(one, other)
    commonality = 2 * common / (len(one) + len(other))
    left, right = 1 - common / len(one), 1 - common / len(other)
    difference = left * right / (_HAMACHER + (1 - _HAMACHER) * (left + right - left * right))
    return commonality - difference + 0.1 * min(_PREFIX_COUNTED, common_prefix(one, other)) * (1 - commonality)


def common_prefix(one: str, other: str) -> int:
    """The number of characters with which both begin."""
    length = 0
    for mine, theirs in zip(one, other, strict=False):
        if mine != theirs:
            break
        length += 1
    return length


def _common_length(one: str, other: str) -> int:
    total = 0
    while piece := _longest_common(one, other):
        total += len(piece)
        one, other = one.replace(piece, "", 1), other.replace(piece, "", 1)
    return total


def _longest_common(one: str, other: str) -> str:
    best, start, length = "", 0, _SHORTEST_CUT
    while start + length <= len(one):
        if (piece := one[start : start + length]) in other:
            best, length = piece, length + 1
        else:
            start += 1
    return best
