"""Plain reads of a file, for peers.py."""

import numpy as np


def read_by_h5py(path, skipped):
    import h5py

    def job():
        with h5py.File(path) as file:
            return len([dataset[:] for dataset in file["PartType2"].values()])

    return job


def read_by_numpy(path, skipped):
    return lambda: len(np.fromfile(path, "u1"))


def read_by_pandas(path, skipped):
    import pandas

    options = {"sep": " ", "skiprows": skipped, "header": None} if skipped else {}
    return lambda: len(pandas.read_csv(path, engine="c", **options))
