"""The parts of `make paper`. Downloads go to a server on loopback, and nowhere else."""

import io
import json
import math
import tarfile
import threading
from contextlib import chdir
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest
import yaml
from commands import execute, launched, table
from folders import TOP, run_stages
from truth import all_graphs, data_file, degrees, exact, exact_ln_rho, key, small

import motifwalk as mw
from motifwalk.cli.main import main
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Settings
from motifwalk.paper.download import check_network
from motifwalk.paper.efficiency import learning, round_trips
from motifwalk.paper.regular import cubic_graphs, ln_rho_of_cliques, regular_network
from motifwalk.paper.scaling import line_through, trip_cost

CONFIG = TOP / "config/paper.yaml"


def figures_of(network):
    return {"nodes": network.node_count, "edges": network.edge_count, **mw.count(network)}


def publish(folder, name, network):
    """An archive laid out as KONECT's are."""
    edges = "".join(f"{u + 1} {v + 1}\n" for u, v in network.edges)
    header = f"% {'asym' if network.directed else 'sym'} unweighted\n"
    with tarfile.open(folder / f"download.tsv.{name}.tar.bz2", "w:bz2") as archive:
        for member, text in ((f"README.{name}", "About it\n"), (f"out.{name}", header + edges)):
            info = tarfile.TarInfo(f"{name}/{member}")
            info.size = len(text)
            archive.addfile(info, io.BytesIO(text.encode()))


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def fetch(site, folder, name):
    options = {"file": None, "results": None, "site": site, "konect": name, "directed": True}
    options |= {"expected": figures_of(small("directed")), "target": str(folder / "net.txt")}
    return main(["paper-stage", "network", "--options", json.dumps(options)])


def test_a_download_is_unpacked_and_checked(site, tmp_path):
    publish(tmp_path, "right", small("directed"))
    assert fetch(site, tmp_path, "right") == 0
    edges = {(int(u) - 1, int(v) - 1) for u, v in mw.read_network(tmp_path / "net.txt").edges}
    assert edges == key(small("directed"))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("other", "nodes is 5, not 6; edges is 10, not 12"),
        ("reversed", "is not the expected network: 021D"),
        ("missing", "404"),
        ("cut", "download.tsv.cut.tar.bz2"),
    ],
)
def test_a_wrong_download_is_refused(name, message, site, tmp_path, capsys):
    publish(tmp_path, "other", small("directed-5"))
    publish(tmp_path, "reversed", mw.Network(range(6), small("directed").pairs[:, ::-1], True))
    whole = (tmp_path / "download.tsv.other.tar.bz2").read_bytes()
    (tmp_path / "download.tsv.cut.tar.bz2").write_bytes(whole[:100])
    assert fetch(site, tmp_path, name) == 2
    assert message in capsys.readouterr().err.splitlines()[-1]
    assert not (tmp_path / "net.txt").exists()


@pytest.mark.parametrize("name", ["physicians", "email"])
def test_the_config_describes_the_real_networks(name):
    description = yaml.safe_load(CONFIG.read_text(encoding="utf-8"))["networks"][name]
    network = mw.read_network(data_file(f"networks/{name}.txt"), description["directed"])
    assert figures_of(network) == description["expected"]
    with pytest.raises(mw.InputError, match="not the expected network"):
        check_network(small("cubic-8"), "it", description["expected"])


def test_regular_graphs_and_their_closed_forms():
    assert cubic_graphs(8) == len(all_graphs("cubic-8"))
    assert ln_rho_of_cliques(3, 8) == pytest.approx(
        exact_ln_rho(exact("cubic-8"), "triangle")[1][-1]
    )
    # Across the change from the exact sum to the asymptotic form, the second difference is smooth.
    bends = np.diff([ln_rho_of_cliques(3, nodes) for nodes in range(56, 76, 4)], 2)
    assert np.ptp(bends) < 0.05
    for degree, nodes in ((3, 8), (3, 16), (4, 10), (5, 12)):
        assert list(degrees(regular_network(degree, nodes)).values()) == [degree] * nodes
    with pytest.raises(mw.InputError, match="multiple of 4"):
        regular_network(3, 18)


def test_one_over_t_goes_on_learning_where_halving_stops():
    ensemble, settings = Ensemble(regular_network(3, 8)), Settings("triangle", 1)
    halving, inverse = (learning(ensemble, settings, 8, t, 4, 1_500_000) for t in (False, True))
    misses = [runs.ln_rho[:, -1] - ln_rho_of_cliques(3, 8) for runs in (halving, inverse)]
    assert np.abs(misses[1]).max() < 0.1
    assert np.abs(misses[1]).mean() < np.abs(misses[0]).mean()


def test_guided_swaps_make_shorter_round_trips():
    network = regular_network(3, 24)
    density = mw.density(network, "triangle", (0, 24), seed=1)
    walk = partial(round_trips, Ensemble(network), Settings("triangle", 1), density)
    uniform, guided = (trip_cost(walk(kind, 50, 1e8)) for kind in (False, True))
    assert uniform.value - guided.value > 4 * math.hypot(uniform.error, guided.error)
    assert math.isnan(trip_cost(walk(False, 50, 1e4)).value)


def test_a_fitted_line_skips_what_was_not_measured():
    x, y = np.arange(6.0), np.array([1, 3.2, np.nan, 6.7, 9.4, 11])
    slope, _ = np.polyfit(np.delete(x, 2), np.delete(y, 2), 1)
    covariance = np.polyfit(np.delete(x, 2), np.delete(y, 2), 1, cov=True)[1]
    found = line_through(x, y, np.full(6, 0.01)).slope
    assert (found.value, found.error) == pytest.approx((slope, math.sqrt(covariance[0, 0])))


@pytest.mark.long
def test_the_whole_paper_in_small(site, tmp_path):
    """One network is downloaded and run, and the other comes from a finished folder."""
    publish(tmp_path, "arenas-email", small("undirected"))
    (reused := tmp_path / "it's {done} <out>").mkdir()
    run_stages(reused, small("directed"))
    networks = {"physicians": small("directed"), "email": small("undirected")}
    changes = {
        "out": "paper",
        "konect_site": site,
        "physicians_results": reused.name,
        "networks": {name: {"expected": figures_of(each)} for name, each in networks.items()},
        "hysteresis": {"nodes": 20, "betas": 7, "steps": 20_000},
        "email_sweep": {"betas": 4, "steps": 20_000},
        "scaling": {"uniform": [16, 20, 24], "guided": [16, 20, 24], "trips": 20},
        "learning": {"nodes": 16, "runs": 2, "steps": 1_000_000},
    }
    (tmp_path / "small.json").write_text(json.dumps(changes))
    words = ["-s", TOP / "workflow/paper/Snakefile", "--configfile", CONFIG, "small.json"]
    with chdir(tmp_path):
        execute(launched(1, "-m", "snakemake", *words, "--cores", 1))
    numbers = {row["quantity"]: row for row in table(tmp_path / "paper/numbers.tsv")}
    assert set(yaml.safe_load(CONFIG.read_text(encoding="utf-8"))["published"]) <= set(numbers)
    assert {row["converged"] for row in numbers.values()} == {"1"}
    null = np.mean([census["triangle"] for census in all_graphs("undirected").values()])
    null *= mw.clustering(small("undirected")) / mw.count(small("undirected"))["triangle"]
    assert abs(float(numbers["null_c"]["ours"]) - null) < 4 * float(numbers["null_c"]["error"])
    assert len(list((tmp_path / "paper/figures").iterdir())) == 12
