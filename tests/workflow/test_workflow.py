"""The whole workflow, under Snakemake and the real launcher."""

from pathlib import Path

import numpy as np
import pytest
from commands import execute, launched, motifwalk, numbers, start, table, wait_for, write_network
from truth import all_graphs, recount, small

import motifwalk as mw
from motifwalk.model.motifs.names import TRIADS
from motifwalk.pipeline.outputs import read_settings

SNAKEFILE = Path(__file__).parents[2] / "Snakefile"


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def matrix(path):
    rows = table(path)
    assert list(rows[0]) == ["constrained", *TRIADS]
    assert [row["constrained"] for row in rows] == list(TRIADS)
    return np.array([column(rows, motif) for motif in TRIADS]).T


def test_the_directed_workflow_matches_enumeration(tmp_path):
    network = small("directed-sparse")
    path, out = write_network(tmp_path / "it's {a} $(net).txt", network), tmp_path / "out {put} 'x"
    words = [
        "--directed",
        "--cores",
        2,
        "--ranks",
        1,
        "--tolerance",
        0.03,
        "--networks",
        2,
        "--seed",
        1,
    ]
    printed = motifwalk("run", path, *words, "--out", out).stdout
    censuses = np.array(
        [list(census.values()) for census in all_graphs("directed-sparse").values()]
    )
    observed, varies = (
        np.array(list(recount(network.edges, True).values())),
        censuses.std(axis=0) > 0,
    )

    profile = table(out / "profile.tsv")
    assert column(profile, "observed").tolist() == observed.tolist()
    tails = np.minimum((censuses >= observed).mean(axis=0), (censuses <= observed).mean(axis=0))
    for name, truth in {
        "null_mean": censuses.mean(axis=0),
        "null_sd": censuses.std(axis=0),
        "log10_p": np.log10(tails),
    }.items():
        assert (
            np.abs(column(profile, name) - truth)
            <= 4 * np.nan_to_num(column(profile, f"{name}_error")) + 1e-9
        ).all(), name
    assert np.isnan(column(profile, "z")).tolist() == (~varies).tolist()
    assert 0 < (~varies).sum() == printed.count("cannot vary")
    assert column(profile, "effective_samples").min() >= 200

    correlation, error = matrix(out / "correlation.tsv"), matrix(out / "correlation_error.tsv")
    assert np.isnan(correlation).tolist() == (~np.outer(varies, varies)).tolist()
    constrained = table(out / "constrained_profiles.tsv")
    means, spreads = (column(constrained, name).reshape(13, 13) for name in ("mean", "sd"))
    expected, z = column(constrained, "z_expected").reshape(13, 13), column(profile, "z")
    match = table(out / "profile_match.tsv")
    for row in np.flatnonzero(varies):
        own = censuses[:, row]
        covariance = np.cov(censuses[:, varies].T, aweights=1 / np.bincount(own)[own])
        truth = (covariance / np.sqrt(np.outer(*[covariance.diagonal()] * 2)))[varies[:row].sum()]
        assert (np.abs(correlation[row, varies] - truth) <= 5 * error[row, varies] + 1e-9).all()
        given = censuses[own == observed[row]]
        assert (
            np.abs(means[row] - given.mean(axis=0)) <= 5 * given.std(axis=0) / np.sqrt(200) + 1e-9
        ).all()
        assert spreads[row, row] == 0
        others = varies & (np.arange(13) != row)
        assert float(match[row]["slope"]) == pytest.approx(
            np.polyfit(z[others], expected[row, others], 1)[0]
        )
        assert float(match[row]["pearson"]) == pytest.approx(
            np.corrcoef(z[others], expected[row, others])[0, 1]
        )
    saved = mw.read_network(out / "networks/030T/sample_0002.txt")
    assert recount(saved.edges, True)["030T"] == observed[6]


@pytest.mark.mpi
@pytest.mark.slow
def test_the_undirected_workflow_on_two_ranks_flags_what_has_not_converged(tmp_path):
    path = write_network(tmp_path / "net.txt", small("undirected"))
    words = [
        "run",
        path,
        "--undirected",
        "--cores",
        2,
        "--tolerance",
        0.005,
        "--out",
        tmp_path / "out",
    ]
    assert (
        "triangle has NOT CONVERGED"
        in motifwalk(*words, "--seed", 1, "--max-steps", 1e6, status=3).stdout
    )
    for name in ("profile.tsv", "density/triangle.tsv"):
        assert {row["converged"] for row in table(tmp_path / "out" / name)} == {"0"}
    assert "NOT CONVERGED" not in motifwalk(*words).stdout
    finished = numbers(tmp_path / "out")
    motifwalk(*words, "--max-steps", 1)  # another budget repeats no finished work
    assert "seed 1, not 2" in motifwalk(*words, "--seed", 2, status=2).stderr
    assert numbers(tmp_path / "out") == finished
    assert list(table(tmp_path / "out/density/triangle.tsv")[0]) == ["count", "ln_rho", "error"]


@pytest.mark.parametrize("setting", ["tolerance=-1", "tolerence=0.1"])
def test_the_config_is_checked(setting, tmp_path):
    done = execute(
        launched(1, "-m", "snakemake", "-s", SNAKEFILE, "-n", "--config", setting),
        status=1,
        cwd=tmp_path,
    )
    assert setting.split("=")[0] in done.stdout + done.stderr
    assert ("did you mean tolerance?" in done.stdout + done.stderr) == ("tolerence" in setting)


@pytest.mark.slow
def test_a_stopped_run_has_the_plain_profile_and_goes_on_with_the_chosen_motifs(tmp_path):
    path, out = write_network(tmp_path / "net.txt", small("directed-sparse")), tmp_path / "out"
    words = ["run", path, "--directed", "--cores", 1, "--motifs", "ffl,3", "--out", out]
    process = start(*words, "--tolerance", 1e-5)
    wait_for(lambda: any(out.glob("checkpoints/*-density.json")), process)
    process.terminate()
    printed = process.communicate()[0]
    assert process.returncode == 3
    assert printed.index("null mean") < printed.index("what is known so far")
    first = table(out / "profile.tsv")
    assert {row["z_source"] for row in first} == {"plain"}
    assert [row["motif"] for row in first if row["converged"] == "0"] == ["021C", "030T"]
    for name in ("summary.txt", "report.html"):
        assert "the run has not finished" in (out / name).read_text()

    assert "NOT CONVERGED" not in motifwalk(*words, "--relative-tolerance", 0.05).stdout
    last = table(out / "profile.tsv")
    assert [row["motif"] for row in last if row["z_source"] == "refined"] == ["021C", "030T"]
    assert last[0]["z"] == first[0]["z"]
    assert [row["constrained"] for row in table(out / "correlation.tsv")] == ["021C", "030T"]
    assert sorted(file.stem for file in out.glob("density/*.h5")) == ["021C", "030T"]
    assert read_settings(out / "density/030T.h5").relative_tolerance == 0.05
    assert "This run has converged" in (out / "report.html").read_text()
