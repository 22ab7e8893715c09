"""Turn a file of texts into vectors with a sentence model.

pip install sentence-transformers
python examples/embed_texts.py tickets.csv tickets.npy --fields subject body
samewise label tickets.csv --vectors tickets.npy
"""

import argparse
from pathlib import Path

import numpy as np

from samewise.formats import FileError, read_items


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("items", type=Path, help="a table, or a text file with one item a line")
    parser.add_argument("output", type=Path, help="the .npy file to write")
    parser.add_argument("--fields", nargs="+", help="the columns to embed; by default all but the id")
    parser.add_argument(
        "--model", default="sentence-transformers/all-MiniLM-L6-v2", help="a name or a folder"
    )
    arguments = parser.parse_args()

    try:
        # Reading the file as samewise does keeps the vectors in step with its items.
        items = read_items(arguments.items).items
    except FileError as error:
        parser.error(str(error))
    known = list(dict.fromkeys(name for item in items for name in item if name != "id"))
    fields = arguments.fields or known
    if not fields or not set(fields) <= set(known):
        parser.error(f"--fields must be among the file's columns: {known}")
    texts = [
        ", ".join(str(item[name]) for name in fields if item.get(name) not in (None, "")) for item in items
    ]

    from sentence_transformers import SentenceTransformer  # Slow to import.

    # At unit length, the nearest by distance are the nearest by cosine.
    vectors = SentenceTransformer(arguments.model).encode(texts, normalize_embeddings=True)
    np.save(arguments.output, vectors)
    print(f"Wrote {len(vectors)} vectors of {vectors.shape[1]} numbers.")


if __name__ == "__main__":
    main()
