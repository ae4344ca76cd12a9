from nbformat.v4 import new_output

from tscourse.publishing.extension import _merge_streams


def test_a_line_printed_in_pieces_stays_one_line():
    pieces = [new_output("stream", text=text) for text in ("mean", " ", "1.7\n", "\nsd 2\n")]
    assert [output.text for output in _merge_streams(pieces)] == ["mean 1.7\n\nsd 2\n"]
