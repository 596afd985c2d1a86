"""`write FILE` pickles a value of each sort with one package. `check FILE` opens it with another."""

import pickle
import sys
from pathlib import Path

import lcs

SAMPLES = Path("samples")
GENOMES = SAMPLES / "reference.fa", SAMPLES / "assembly.fa"
#: Questions, their options, and a corpus.
SEARCHES = [
    (["the red fox", "", "an owl"], {}, ["one red f", "ed fox"]),
    ([b"red\0fox"], {"min_length": 3}, [b"d\0fo"]),
    ([[5, 70_000, 7]], {"min_length": 2}, [[70_000, 7]]),
    ([["to", "be", "or"]], {}, [["be", "or"]]),
    (["one known part"], {"not_in": ["known"], "window": 4, "ignore_case": True}, ["KNOWN PART"]),
    (SAMPLES / "guides.fa", {"both_strands": True, "min_length": 12}, [GENOMES[0]]),
    (SAMPLES / "essays", {"as_": "words"}, [SAMPLES / "books"]),
    (SAMPLES / "questions.jsonl", {"field": ["question", "text"]}, [SAMPLES / "shards"]),
]


def values() -> dict[str, list[object]]:
    queries = [lcs.Queries(questions, **options) for questions, options, _ in SEARCHES]
    matches = [
        lcs.longest("grey cat", "gray cat", mismatches=1),
        lcs.longest([1, 2, 3], [2, 3]),
        lcs.longest(*GENOMES, both_strands=True),
        lcs.longest(SAMPLES / "notes.txt", SAMPLES / "article.txt", as_="words"),
    ]
    return {
        "queries": list(queries),
        "results": [each.search(search[2]) for each, search in zip(queries, SEARCHES, strict=True)],
        "matches": list(matches),
        "lists": [
            lcs.matches(*GENOMES, top=3, mask="runs"),
            lcs.spans(b"one fish, two fish", min_length=4, repeat=True),
        ],
        "matchers": [lcs.SequenceMatcher(None, "qabxcd", "abycdf")],
    }


def keeps(stored: object, fresh: object) -> bool:
    """Whether all that the stored value says is still said. It has `None` for what came later."""
    if isinstance(stored, lcs.SequenceMatcher):
        return stored.get_opcodes() == fresh.get_opcodes()
    if isinstance(stored, lcs.Match):
        return keeps(*([it.text, it.mismatches, it.occurrences] for it in (stored, fresh)))
    if isinstance(stored, lcs.QueryResult):
        return keeps(*([it.matches, it.covered, it.documents] for it in (stored, fresh)))
    if isinstance(stored, lcs.Occurrence):
        return all(old in (None, new) for old, new in zip(stored, fresh, strict=True))
    if isinstance(stored, list | tuple):
        is_masked_alike = getattr(stored, "masked", None) == getattr(fresh, "masked", None)
        return is_masked_alike and len(stored) == len(fresh) and all(map(keeps, stored, fresh))
    return stored == fresh


def check(stored: dict[str, list[object]]) -> None:
    fresh = values()
    for sort, each in stored.items():
        assert keeps(each, fresh[sort]), (sort, each, fresh[sort])
    for queries, result, search in zip(stored["queries"], stored["results"], SEARCHES, strict=True):
        later = queries.search(search[2])
        assert result.merge(later).to_dict()["length"] == later.lengths == result.lengths
    print(f"The release's {sum(map(len, stored.values()))} pickled values open.")


action, file = sys.argv[1], Path(sys.argv[2])
if action == "write":
    file.write_bytes(pickle.dumps(values()))
else:
    check(pickle.loads(file.read_bytes()))
