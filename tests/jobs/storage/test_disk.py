import pytest

from idma_core.jobs.storage.disk import open_table


def test_a_transaction_is_unseen_until_it_ends_and_undone_if_it_fails(tmp_path):
    table, other = open_table(tmp_path), open_table(tmp_path)
    table["kept"] = [1]
    with pytest.raises(KeyError), table.transaction():
        with table.transaction():
            table["kept"] = [2]
            table["new"] = {}
        assert (table.get("kept"), other.get("kept")) == ([2], [1])
        raise KeyError
    assert (list(table), table.get("kept"), table.get("new")) == (["kept"], [1], None)


def test_deleted_bytes_stop_counting_within_the_transaction(tmp_path):
    table = open_table(tmp_path)
    table["large"] = "x" * 1_000_000
    with table.transaction():
        assert table.volume() > 1_000_000
        table.delete("large")
        assert table.volume() < 50_000
