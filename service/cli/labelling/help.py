"""The options that `samewise label --help` shows, in words that need no manual."""

from service.cli.short_help import Sections

SECTIONS: Sections = {
    "Your files": {
        "--id-column": ("NAME", "The column that names each row; '' numbers the rows.  [default: id]"),
        "--same-columns": ("PAIRS", 'Which columns of two files match: "Company=name,Tel=phone".'),
        "--model": ("FILE", "Start from a model that an earlier project saved."),
        "--embed": ("", "Let a pretrained model guess which photos or sentences are alike."),
    },
    "The questions": {
        "--question": ("TEXT", 'What the page asks, such as "Is this the same customer?"'),
        "--hidden-fields": ("NAMES", "Columns that the page does not show, with commas between them."),
        "--budget": ("NUMBER", "Stop after this many answers."),
        "--target": ("SHARE", "Stop when the result is probably this accurate.  [default: 0.99]"),
    },
    "The result": {
        "--result": ("KIND", "clusters (every row), merged (no duplicates), links or representatives."),
        "--output": ("FILE", "Where it goes: .csv, .xlsx or .jsonl.  [default: PROJECT-clusters.csv]"),
        "--project": ("NAME", "The name that your answers are kept under.  [default: the file's]"),
    },
    "The page": {
        "--host": ("ADDRESS", "0.0.0.0 lets a phone or a colleague on your network answer too."),
    },
}
