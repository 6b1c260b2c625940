"""Files as people save them give the rows of a clean one; others get a message."""
import bz2
import gzip
import io
import lzma
import re
import zipfile

from harness import BYTEWISE, WRS, Case, library_sample, zstd

WEIGHTS = [3, 1000, 2, 0.5, 7, 1.5, 1234.5, 0.12, 5, 40]
NAMES = [f"<{j}>" for j in range(len(WEIGHTS))]


def table(row="{},{}", header="name,w", end="\n", weights=WEIGHTS):
    lines = [header] * (header is not None) + [row.format(*r) for r in zip(NAMES, weights)]
    return "".join(line + end for line in lines)


CLEAN = table()
COMMAS = [str(w).replace(".", ",") for w in WEIGHTS]
READS = "".join(f"@read{j}/1\nACGT\n+\n@III\n" for j in range(50))


class Forms(Case):
    def same_rows(self, text, arguments="-w w", ids=None):
        """The chances show that each weight was read exactly."""
        expected = library_sample(7, 6, WEIGHTS, ids=ids)
        for program in WRS, BYTEWISE:
            with self.subTest(text=text, program=program):
                out = self.wrs(f"-n 6 -s 7 --probs {arguments}", text, program=program)
                found = re.findall(rb'<(\d)>.*?[,;\t| :]"?(\d(?:[.,]\d+)?)"?}?[\r\n]', out, re.S)
                self.assertEqual([(int(row), float(chance.replace(b",", b".")))
                                  for row, chance in found], expected, out)

    def test_separators(self):
        for sign in ",;\t|":
            self.same_rows(CLEAN.replace(",", sign).replace("\n", sign + "x\n"))
        self.same_rows(table("  {}   {} x", "name  w note"))
        self.same_rows("sep=;\n" + table("{};{};a,b,c", "name;w;a,b,c"))
        self.same_rows(table("{}:{}:x", "name:w:note"), "-w w -d :")

    def test_counts_of_uniq(self):
        text = "      2 a, b\n      0 c; d e\n     11 \"f\n      0 \n"
        self.assertEqual(self.wrs("-w 1 -k", text), b"      2 a, b\n     11 \"f\n")

    def test_line_ends(self):
        for end in "\n", "\r\n", "\r":
            text = table("{},{},x", "name,w,note", end)
            self.same_rows(text)
            self.same_rows(text.rstrip())
            self.same_rows(text.replace(end, end * 2))
            self.same_rows(text.replace(end, end + ",," + end))
            self.assertEqual(self.wrs("-k -w w", text.rstrip()), text.encode())
            self.assertEqual(self.wrs("-k", text.rstrip()), text.encode())

    def test_line_ends_within_cells(self):
        for end in "\r", "\r\n":
            text = table(header='"the\nname",w', end=end)
            self.assertEqual(self.wrs("-k -w w", text), text.encode())
            self.assertEqual(self.wrs("-k -w w", text.rstrip()), text.encode())

    def test_years_as_names(self):
        self.same_rows(table("{},{},x", "name,2020,2021"), "-w 2020")

    def test_encodings(self):
        text = table("{},{},é€", "name,Größe,note")
        for encoding, mark in [("utf-8", ""), ("utf-8", "\ufeff"), ("cp1252", ""),
                               ("utf-16-le", "\ufeff"), ("utf-16-be", "\ufeff")]:
            self.same_rows((mark + text).encode(encoding), "-w größe")
            self.same_rows((mark + text.replace("<", "é<")).encode(encoding), "-w 2 --id name",
                           ["é" + name for name in NAMES])
        for program in WRS, BYTEWISE:
            self.assertEqual(self.wrs("-k", "a😀\nb".encode("utf-16"), program=program),
                             "a😀\nb\n".encode())

    def test_headers(self):
        for header in ['NAME,W,x', '"name","w","x"', 'name , w , x', 'Sales\n\nname,w,x',
                       'Sales,,\nname,w,x', '# by "me\n# a, b, c\nname,w,x', '#name,w,x',
                       '# by,"me\nname,w,x', '# by,"me\n# and you"\nname,w,x']:
            self.same_rows(table("{},{},x", header))
            self.same_rows(table("{},{},x", header), "-w 2")
        self.same_rows(table("{},{},x", None), "-w 2")
        self.same_rows(table('"r","{}",{},x', '"name","w","x"'))
        self.same_rows(table("{},{},x", "name,w,W"))

    def test_header_comes_once(self):
        self.write("a.csv", "name,w\na,1\n")
        self.write("b.csv", '\ufeffTitle\n"Name",W\nb,2')
        self.write("c.csv", "c,3\n")
        self.write("empty.csv", "")
        self.assertEqual(self.wrs("-k empty.csv a.csv b.csv empty.csv c.csv -", "name,w\nd,4\n"),
                         b"name,w\na,1\nb,2\nc,3\nd,4\n")

    def test_quotes(self):
        for field in '"a,b"', '"a\nb"', '"a\r\nb"', '"a ""b"", c"', '5" disk', '"Heroes" live':
            self.same_rows(table("{}," + field + ",{},x", "name,note,w,x"))
        self.same_rows(table('{}\t"open\t{}\tx', "name\tnote\tw\tx"))
        self.same_rows(table('{}\t"a\tb"\t"c\nd"\t{}', "name\ta\tb\tw"))
        self.same_rows(table('{}\t"a\tb"\t{}\tx', "name\tnote\tw\tx"))
        self.same_rows(table("{}\ta\t{}\tx", "name\tnote\tw\tx").replace("\ta", '\t"a', 1))

    def test_numbers(self):
        self.same_rows(table("{},{},x", "name,w,x", weights=[
            " 3 ", "1e3", "+2", ".5", '"7"', "15E-1", '"1,234.5"', "12%", "$5", "40."]))
        for sign in ";\t":
            weights = COMMAS[:6] + ["1 234,5", "12 %", "5 €", "40"]
            self.same_rows(table("{};{};x", "name;w;x", weights=weights).replace(";", sign))
        self.same_rows(table("{};{};x", None, weights=COMMAS), "-w 2")
        self.same_rows(table("{};{};x", "name;w;x", weights=["3", "1.000"] + COMMAS[2:]))

    def test_points_that_later_prove_decimal(self):
        text = b"name;w\n" + b"a;1.234\n" * 1500 + b"b;1.5\nc;2\n"
        self.assertSame(self.wrs("-k -w w", text), text)

    def test_delimiter_that_breaks_the_quotes_loses(self):
        text = b'a|b\nc,d|e\n"f,g"|"h,""i"\n'
        self.assertEqual(self.wrs("-k -f table", text), text)

    def test_json_lines(self):
        for row in ['{{"name":"{}","w":{}}}', '{{ "name" : "{}" , "w" : "{}" }}',
                    '{{"name":"{}","in":{{"w":9}},"list":[{{"w":8}}],"w":{}}}',
                    r'{{"name":"{}","s":"\"w\":9,\\","\u0077":{}}}', '{{"w":{1},"name":"{0}"}}']:
            self.same_rows(table(row, None))
            self.same_rows(table(row, None, "\r\n\r\n"))
        self.same_rows(table(r'{{"name":"\u00e9\ud83d\ude00\/{}","w":{}}}', None),
                       "-w w --id name", ["é😀/" + name for name in NAMES])

    def test_header_of_lines(self):
        for name, text in ("a", "title\n1\n"), ("b", "title\r\n2\n"), ("c", "other\n3\n"):
            self.write(name, text)
        self.assertEqual(self.wrs("-k -f lines --header a b"), b"title\n1\n2\n")
        self.refuses("-k -f lines --header a c", "", "c:1: the header differs")

    def test_blank_lines_beyond_the_preview(self):
        self.same_rows("\n" * 70000 + CLEAN)

    def test_blank_lines_between_reads(self):
        self.assertEqual(self.wrs("-k -f fastq", READS.replace("III\n", "III\n\n")), READS.encode())

    def test_fastq_mates(self):
        self.write("1.fq", READS)
        self.write("2.fastq.gz", gzip.compress(READS.replace("/1", "/2").encode()))
        for size in "-n 9", "-p 0.3":
            first = self.wrs(f"{size} -s 1 1.fq")
            self.assertRegex(first, rb"\A(@read\d+/1\nACGT\n\+\n@III\n){5,25}\Z")
            self.assertEqual(self.wrs(f"{size} -s 1 2.fastq.gz"), first.replace(b"/1", b"/2"))
        pairs = re.findall(rb"read(\d+)", self.wrs("-n 5 --lines 8 1.fq"))
        self.assertEqual([int(j) ^ 1 for j in pairs[::2]], [int(j) for j in pairs[1::2]])

    def test_compression(self):
        text = table("{},{},x", "name,w,x").encode()
        for pack in gzip.compress, zstd:
            self.same_rows(pack(text))
            self.same_rows(pack(text[:20]) + pack(b"") + pack(text[20:]))
            self.same_rows(b"", "-w w " + self.write("plain.csv", pack(text)))
        self.same_rows(gzip.compress(text) + bytes(600))


class Messages(Case):
    def check(self, text, pattern, arguments="-w w", name="f.csv"):
        for program in WRS, BYTEWISE:
            with self.subTest(text=text[-200:], program=program):
                self.refuses(f"{arguments} {self.write(name, text)}", b"",
                             f"^wrs: {name}:{pattern}", program=program)

    def test_ambiguous(self):
        self.check('name,w\na,5\nb,"1,234"\n', "3: .*'1,234'.*ambiguous.*--decimal")
        self.check("name;w\na;5\nb;1.234\n", "3: .*ambiguous.*--decimal")
        self.check("name;w\n" + "a;1.234\n" * 1500 + "b;999\n", "1502: .*ambiguous.*--decimal")
        self.check("name,g\na,x\nname,g\nb,y\n", "3: the header comes again", "-g g")
        self.check("name;w\na;1.5\nb;2,5\n", "3: .*decimal sign")
        self.check("w,name,w\n1,a,2\n", "1: 2 columns are named 'w'; give the number")
        self.check("a,b;c\nd,e;f\n", "1: .*ambiguous.*--delimiter", "--id 1")
        for one_column in "name\nJohn Smith\nAnn Lee\n", "1 234\n2 000\n":
            self.check(one_column, "1: .*ambiguous: spaces.*--delimiter", "--id 1")
        self.check("name,2020\na,5\n", "1: .*--header or --no-header", "-w 2")
        for first, column in ("a,NA", 2), ("a,", 2), ("a,3", 3):
            self.check(first + "\nb,2\nc,5\n", "1: .*--header or --no-header", f"-w {column}")
        self.check('a\tb\tw\nx\t"y\t1\nx\ty"\t2\n', "2: a quote is ambiguous")
        for header in "name,v", "w,name", "name,w,more":
            self.check(header + "\na,1\n", "1: the header .* differs",
                       "-w w " + self.write("first.csv", CLEAN))

    def test_bad_weights(self):
        missing = "missing.*--missing=skip"
        for weight, cause in [("", missing), ("NA", missing), ("null", missing), ("nan", missing),
                              ("many", "not a number"), ("0x10", "not a number"),
                              ("1e", "not a number"), ("1 2", "not a number"), ("-1", "negative"),
                              ("inf", "too large"), ("1e999", "too large"),
                              ("1e-999", "too small")]:
            self.check(f'name,w\n"a\nb",1\n\nc,{weight}\n', f"5: .*{cause}")
            self.check(f'{{"w":1}}\n{{"w":"{weight}"}}\n', f"2: .*{cause}", name="f.jsonl")
        self.check("name,w\r\na,1\r\nb\r\nc,2\r\n", "3: .*too short")
        self.check("name,w\ra,1\rb,x\r", "3: .*not a number")
        self.check('name,w\r"a\nb",1\rc,x\r', "3: .*not a number")
        self.check("name,w\na,1\nb,2,3\nc,4\n", "3: the row has 3 fields")
        self.check("name,w\na,1\nb,2\nTotal,3\n", "4: .*sum of the weights")

    def test_line_number_far_into_a_file(self):
        self.check("name,w\n" + '"a\nb",1\n5" c,2\n' * 20000 + "d,x\n", "60002: ")

    def test_no_such_column(self):
        self.check(CLEAN, "1: there is no column 'v'; the columns are 'name', 'w'", "-w v")
        self.check(CLEAN, "1: there is no column '3'", "-w 3")
        self.check('{"a":1,"b":2}\n', "1: .*no key 'w'.*'a', 'b'", name="f.jsonl")
        self.check('{"a":1,"b":2}\n', " no record has the key 'w'.*'a', 'b'",
                   "-w w --missing=skip", "f.jsonl")

    def test_damaged(self):
        self.check('name,w\na,1\n"b,2\nc,3\n', "3: a quote .* never closes")
        self.check('name,w\na,1\n"b,2\n"c",3\n', "3: a quote .* never closes")
        for packed in gzip.compress(CLEAN.encode()), zstd(CLEAN.encode()):
            for cut in 5, 30, -1:
                self.check(packed[:cut], " .*cut short")
            self.check(packed + b"garbage", " .*damaged")
        self.check(gzip.compress(CLEAN.encode())[:-8] + bytes(8), " .*damaged")
        self.check("a\nb".encode("utf-16")[:-1], r"\d: .*half of a character", "")

    def test_damaged_fastq(self):
        for tail, pattern in [("@r\nAC\n", "201: .*ends within a record"),
                              ("@r\nAC\n+\nI", "204: .*2 bases but 1"),
                              ("r\nAC\n+\nII\n", "201: .*start with @"),
                              ("@r\nAC\nGT\n+\nIIII\n", "203: .*wrapped")]:
            self.check(READS + tail, pattern, "-n 1", "f.fq")

    def test_damaged_json(self):
        for line in ['{"w":1', '{"w":1}}', '{"w":1}{"w":2}', '{"w":1,5}', '[{"w":1}]', '{"w":"1}',
                     '{"w":1,"w":2}', '{"w":[1]}', r'{"w":"\x"}', '{"a":"b,"w":1}', '{w:1}']:
            self.check('{"w":1}\n' + line + '\n{"w":1}\n', "2: ", name="f.jsonl")

    def test_not_text(self):
        workbook = io.BytesIO()
        with zipfile.ZipFile(workbook, "w") as archive:
            archive.writestr("[Content_Types].xml", CLEAN)
        for data, name in [(workbook.getvalue(), "xlsx"), (b"PAR1\x15\x04\x15\n", "Parquet"),
                           (bz2.compress(CLEAN.encode()), "bzip2"),
                           (lzma.compress(CLEAN.encode()), "xz"),
                           (CLEAN.encode("utf-16-le"), "UTF-16"), (CLEAN.encode("utf-32"), "32")]:
            self.check(data, f" .*{name}")

    def test_control_characters_are_escaped(self):
        self.refuses("-w w", b"name,w\na,1\nb,\x1b[2J\x07\xc2\x9b\xff\n",
                     re.escape(r"'\x1b[2J\x07\xc2\x9b\xff'"))
        self.refuses("-w w", b"a\x1b]0;,b\n1,2\n", re.escape(r"'a\x1b]0;'"))
        self.refuses(["no\x1b\nfile"], b"", re.escape(r"no\x1b\x0afile: cannot open"))


class Corners(Case):
    def test_a_repeated_header_is_no_row(self):
        self.refuses(self.write("joined.csv", CLEAN + CLEAN), "", "12: the header comes again")

    def test_counted_hashtags_are_no_comments(self):
        rows = b"#tag 5\nword 3\nother 2\n"
        self.assertEqual(self.wrs("-k -w 2", b"# counts\n" + rows), rows)

    def test_a_chance_stays_in_its_column_between_spaces(self):
        self.assertEqual(self.wrs("-k -w w --probs", "w name\n1 a\n2\n3 c\n"),
                         b'w name prob\n1 a 1\n2 "" 1\n3 c 1\n')

    def test_a_label_in_two_encodings_is_one_group(self):
        files = [self.write(f"{encoding}.csv", "town,w\nK\xf6ln,1\n".encode(encoding))
                 for encoding in ("utf-8", "cp1252")]
        self.assertEqual(len(self.wrs(["-n1", "-gtown", *files]).splitlines()), 2)
