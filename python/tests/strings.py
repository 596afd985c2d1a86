"""Strings for property tests, and the answers of brute force."""

from hypothesis import strategies as st

#: Line ends, a byte-order mark and halves of surrogate pairs are letters like any other.
ALPHABETS = ["ab", "abcd", "a\r\n\ufeff", "aé字😀", "a\ud83d\ude00\0"]


@st.composite
def texts(draw, count=2, most=40):
    """Random, periodic or nearly periodic strings over one alphabet."""
    letters = st.sampled_from(draw(st.sampled_from(ALPHABETS)))

    def text():
        size = draw(st.integers(0, most))
        unit = draw(st.lists(letters, min_size=1, max_size=draw(st.sampled_from([3, most]))))
        string = (unit * size)[:size]
        for at in draw(st.lists(st.integers(0, most), max_size=3)):
            string[at : at + 1] = [draw(letters)]
        return "".join(string)

    return [text() for _ in range(count)]


def extension(a, i, b, j, mismatches=0):
    length = 0
    for x, y in zip(a[i:], b[j:], strict=False):
        mismatches -= x != y
        if mismatches < 0:
            break
        length += 1
    return length


def maximal(a, b):
    """Each maximal match as its length and its two starts, longest first."""
    found = [
        (extension(a, i, b, j), i, j)
        for i in range(len(a))
        for j in range(len(b))
        if a[i] == b[j] and not (i and j and a[i - 1] == b[j - 1])
    ]
    return sorted(found, key=lambda match: (-match[0], *match[1:]))


def covered(string, length, is_shared):
    """The positions in those windows whose start `is_shared`."""
    starts = filter(is_shared, range(len(string) - length + 1))
    return {at for start in starts for at in range(start, start + length)}


def triple(found):
    return (found.length, *(place.start for place in found.occurrences))
