import pytest

from samewise.formats import FileError, ReadOptions, Upload, read_items


def names_in(data, **options):
    return [item["name"] for item in read_items(Upload("people.csv", data), ReadOptions(**options)).items]


def table(names):
    return "id;name\r\n" + "".join(f"{number};{name}\r\n" for number, name in enumerate(names))


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_is_read_with_or_without_a_byte_order_mark(encoding, mark):
    names = ["José", "東京一丁目", "Мария", "👩‍🎨"]
    assert names_in((mark + table(names)).encode(encoding)) == names


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "José"),
        ("cp1252", "à|£5|€ 10|O’Neil|20°C|3 m²|Acme®|Nº 5"),
        ("cp1252", "Søren|Irène|Muñoz|João|Müller|Åsa|François|Þóra|Straße|Zoë|Šimon"),
        ("cp1252", "Søren|Irène|García"),
        ("cp1250", "Michał Wałęsa|Łódź|Dąbrowski"),
        ("cp1250", "Jiří Dvořák|Tomáš Černý|Zdeněk Růžička|Plzeň"),
        ("cp1254", "Ayşe Yılmaz|İbrahim Doğan|Gül Çelik|Ömer Şahin"),
        ("cp1251", "Иван Петров|Мария Иванова|Москва|Сергей Смирнов|Ольга Кузнецова"),
        ("cp1251", "ИВАН ПЕТРОВ|МАРИЯ ИВАНОВА|МОСКВА|СЕРГЕЙ СМИРНОВ|ОЛЬГА КУЗНЕЦОВА"),
        ("cp1253", "Γιώργος Παπαδόπουλος|Μαρία Οικονόμου|Αθήνα|Θεσσαλονίκη|Κώστας Νικολάου"),
        ("cp932", "山田太郎|すずき はなこ|東京都の会社です|カタカナ商事|これは日本語の文です"),
        ("cp949", "김민수|이영희|서울특별시 강남구|박지성|대한민국의 회사입니다"),
        ("gbk", "王小明|北京市海淀区|中国人民大学|上海有限公司|这是一个中文的句子"),
    ],
)
def test_a_windows_code_page_is_told_from_the_text(encoding, names):
    assert names_in(table(names.split("|")).encode(encoding)) == names.split("|")


def test_a_code_page_that_is_not_clear_asks_for_the_flag():
    data = table(["Renée Müller"]).encode("cp850")
    with pytest.raises(FileError, match="--encoding"):
        names_in(data)
    assert names_in(data, encoding="cp850") == ["Renée Müller"]


def test_one_broken_byte_in_utf8_is_reported_with_its_line():
    with pytest.raises(FileError, match="line 4: byte 0xeb is not utf-8"):
        names_in(table(["José", "Müller"]).encode() + b"9;Zo\xeb\n")


def test_one_zero_byte_does_not_make_a_file_utf16():
    assert names_in(b"id,name\n1,Ann\0\n2,Bo\n") == ["Ann\0", "Bo"]


@pytest.mark.parametrize("encoding", ["klingon", "hex", "idna", "a\0"])
def test_a_name_that_is_no_text_encoding_is_refused(encoding):
    with pytest.raises(FileError, match="--encoding"):
        names_in("id,name\n1,é\n".encode(), encoding=encoding)


@pytest.mark.parametrize(
    ("data", "message"),
    [(bytes(range(128)) * 4, "does not look like text"), (b"\xd0\xcf\x11\xe0....", r"old \.xls workbook")],
)
def test_a_file_that_is_not_text_is_called_so(data, message):
    with pytest.raises(FileError, match=message):
        names_in(data)
