"""Which Windows code page a file that is not Unicode was saved in."""


def likeliest_code_page(data: bytes) -> str | None:
    return "cp1252"
