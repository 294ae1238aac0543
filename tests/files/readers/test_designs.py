"""One design in each of its shapes."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.design import is_design
from tests.files.readers.reading import designed, opened

POOLS = [["S1", "S2"], ["S2", "S3"], ["S1", "S4"]]
ROWS = "\nP1,1,1,0,0\nP2,0,1,1,0\nP3,1,0,0,1\n"
TURNED = "\nS1,1,0,1\nS2,1,1,0\nS3,0,1,0\nS4,0,0,1\n"
PAIRS = [(f"P{pool}", sample) for pool, samples in enumerate(POOLS, 1) for sample in samples]


def pairs(header, line):
    return "\n".join([header, *(line.format(pool=pool, n=pool[1], sample=sample) for pool, sample in PAIRS)])


SHAPES = {
    **{
        f"corner {corner!r}": f"{corner},S1,S2,S3,S4{ROWS}"
        for corner in ("pool", "Pool #", "", "ID", "Pool\\Sample", "Test", "Well", "x")
    },
    **{
        f"turned, corner {corner!r}": f"{corner},P1,P2,P3{TURNED}"
        for corner in ("Sample", "", "Sample ID", "Specimen", "Barcode", "id")
    },
    "the corner names the columns": f"Sample,S1,S2,S3,S4{ROWS}",
    "turned, the corner names the columns": f"Pool,P1,P2,P3{TURNED}",
    "turned, pools by number": f"Sample,1,2,3{TURNED}",
    "turned, pools by letter": f",A,B,C{TURNED}",
    "no corner": f"S1,S2,S3,S4{ROWS}",
    "no pool ids": "S1,S2,S3,S4\n1,1,0,0\n0,1,1,0\n1,0,0,1",
    "pools by number": ",S1,S2,S3,S4" + ROWS.replace("P", ""),
    "pools counted from 0": ",S1,S2,S3,S4\n0,1,1,0,0\n1,0,1,1,0\n2,1,0,0,1",
    "bare": "1,1,0,0\n0,1,1,0\n1,0,0,1",
    "bare, turned": "1,0,1\n1,1,0\n0,1,0\n0,0,1",
    "bare, in spaces": "1 1 0 0\n0 1 1 0\n1 0 0 1",
    "bare, from numpy": "1.0e+00 1.0e+00 0.0e+00 0.0e+00\n0.0e+00 1.0e+00 1.0e+00 0.0e+00\n"
    "1.0e+00 0.0e+00 0.0e+00 1.0e+00",
    "no sample ids": ROWS,
    "crosses": "Pool,S1,S2,S3,S4\nP1,x,X\nP2,,x,x\nP3,x,,,x",
    "true and false": "pool,S1,S2,S3,S4" + ROWS.replace(",1", ",TRUE").replace(",0", ",FALSE"),
    "totals": "Pool,S1,S2,S3,S4,Total\nP1,1,1,0,0,2\nP2,0,1,1,0,2\nP3,1,0,0,1,2\nTotal,2,2,1,1,6",
    "wells beside the pools": "Pool,Well,S1,S2,S3,S4\nP1,A1,1,1,0,0\nP2,B1,0,1,1,0\nP3,C1,1,0,0,1",
    "under a title": {
        "Design": "Design 4 × 3\n\n" + f",,S1,S2,S3,S4{ROWS}".replace("\nP", "\n,P").replace(",", "\t")
    },
    "pairs": pairs("Pool,Sample", "{pool},{sample}"),
    "pairs, sample first": pairs("sample_id;pool_id", "{sample};{n}"),
    "pairs with volumes": pairs("Step,Sample,Source well,Pool,Volume", "1,{sample},A1,{pool},10"),
    "pairs, no headings": pairs("", "{pool},{sample}"),
    "pairs, sample first, no headings": pairs("", "{sample},{pool}"),
    "pairs, the pool given once": "Pool,Sample\nP1,S1\n,S2\nP2,S2\n,S3\nP3,S1\n,S4",
    "pairs from source to destination": pairs("Source,Destination", "{sample},{pool}"),
    "every pair with a flag": "pool,sample,value\nP1,S1,1\nP1,S2,1\nP1,S3,0\nP2,S2,1\nP2,S3,1\nP3,S1,1\nP3,S4,1",
    "members in a cell": 'Pool,Samples\nP1,"S1, S2"\nP2,S2;S3\nP3,S1 S4',
    "members in a cell, with plus": "Pool,Contents\nP1,S1+S2\nP2,S2 + S3\nP3,S1+S4",
    "members as Python prints them": "pool\tmembers\nP1\t['S1', 'S2']\nP2\t['S2', 'S3']\nP3\t['S1', 'S4']",
    "members in cells": "Pool,Sample 1,Sample 2\nP1,S1,S2\nP2,S2,S3\nP3,S1,S4",
    "members past the heading": "Pool,Samples\nP1,S1,S2\nP2,S2,S3\nP3,S1,S4",
    "members, no headings": "Pool 1,S1,S2\nPool 2,S2,S3\nPool 3,S1,S4",
    "members after a colon": "Pool 1: S1, S2\nPool 2: S2, S3\nPool 3: S1, S4",
    "a column of members": "P1,P2,P3\nS1,S2,S1\nS2,S3,S4",
    "each sample's pools in a cell": 'Sample,Pools\nS1,"1, 3"\nS2,1;2\nS3,2\nS4,3',
    "each sample's pools in cells": "Sample,Pool 1,Pool 2\nS1,P1,P3\nS2,P1,P2\nS3,P2,\nS4,P3,",
    "each sample's pools by number": "Sample,Pool A,Pool B\nS1,1,3\nS2,1,2\nS3,2,\nS4,3,",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_design_in_any_shape(shape):
    assert designed(SHAPES[shape]) == POOLS


def test_row_and_column_pools_that_share_their_numbers_stay_apart():
    pools = designed("Sample,Row pool,Column pool\na,1,1\nb,1,2\nc,2,1\nd,2,2")
    assert sorted(pools) == [["a", "b"], ["a", "c"], ["b", "d"], ["c", "d"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("pool,a,b\nP1,1,2", 'line 2, column 3: expected 0 or 1, found "2"'),
        ("pool,S1,S2,S3\nP1,10,10,0\nP2,0,10,10", 'expected 0 or 1, found "10"'),
        ("pool,Sample 1,Sample 2,Sample 3\nP1,10,5,0\nP2,0,10,5", 'expected 0 or 1, found "10"'),
        ("pool,a,a\nP1,1,0", 'duplicate sample id "a"'),
        ("pool,a,b\nP1,1,0\nP1,0,1", 'duplicate pool id "P1"'),
        ("pool,a,b\nP1,0,0", 'pool "P1" holds no sample'),
        ("pool,a,b,c\nP1,1,0", "shorter than the header"),
        (",a,b\nc,1,0\nd,1,1", "could be pools or samples"),
        ("Pool,Sample\nP1,a\nP1,a", '"P1" has "a" twice'),
        ("Sample,Ward\na,3\nb,4", 'expected a header of "pool"'),
    ],
)
def test_faults_in_a_design(content, message):
    with pytest.raises(InputError, match=message):
        designed(content)


@pytest.mark.parametrize(
    ("content", "design"),
    [
        (SHAPES["corner ''"], True),
        (SHAPES["turned, corner 'Sample'"], True),
        (SHAPES["pairs"], True),
        (SHAPES["members in a cell"], True),
        ("Sample,Pool\na,1\nb,1", False),
        ("Sample,Contact,Travel\na,1,0\nb,0,1", False),
        (",1,2,3\nA,1,2,3\nB,4,5,6", False),
    ],
)
def test_a_design_is_told_from_a_sample_list(content, design):
    assert is_design(opened(content)) == design
