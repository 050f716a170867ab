//! Formats that helly does not read, each with the way to one that it does.

/// A format, and a line that converts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is {name}, which helly does not read; convert it with: {remedy}")]
pub(crate) struct Foreign {
    name: &'static str,
    remedy: &'static str,
}

/// A format that pandas reads with the function `$reader`.
macro_rules! by_pandas {
    ($name:literal, $reader:literal) => {
        Foreign {
            name: $name,
            remedy: concat!(
                "python -c \"import pandas, sys; pandas.",
                $reader,
                "(sys.argv[1]).to_csv('out.csv', index=False, na_rep='NaN')\" FILE"
            ),
        }
    };
}

const PARQUET: Foreign = Foreign {
    name: "a Parquet file",
    // Its list cells become arrays, which CSV would print with eight digits.
    remedy: "python -c \"import json, sys, pyarrow.parquet as pq; \
             print(json.dumps(pq.read_table(sys.argv[1]).to_pylist(), default=str))\" FILE > out.json",
};
const PICKLE: Foreign = by_pandas!("a Python pickle (load it only if you trust it)", "read_pickle");
pub(super) const SPREADSHEET: Foreign = by_pandas!("a spreadsheet", "read_excel");
pub(super) const TORCH: Foreign = Foreign {
    name: "a PyTorch file",
    remedy: "python -c \"import numpy, sys, torch; \
             numpy.save('out.npy', torch.load(sys.argv[1]).numpy())\" FILE",
};
const R_DATA: Foreign = Foreign {
    name: "an R data file",
    remedy: "Rscript -e 'write.csv(readRDS(commandArgs(TRUE)[1]), \"out.csv\")' FILE",
};
const MATLAB: Foreign = Foreign {
    name: "a MATLAB file",
    remedy: "python -c \"import numpy, scipy.io, sys; \
             numpy.save('out.npy', scipy.io.loadmat(sys.argv[1])['NAME'])\" FILE",
};

/// The format of a file that begins with `start`, if it is one of these.
pub(super) fn recognise(start: &[u8]) -> Option<Foreign> {
    Some(match start {
        [b'P', b'A', b'R', b'1', 0x15, ..] => PARQUET,
        [0x80, 2..=5, ..] => PICKLE,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => SPREADSHEET,
        [b'X', b'\n', 0, ..] => R_DATA,
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            Foreign { name: "packed with zstd", remedy: "zstd -d FILE" }
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            Foreign { name: "packed with xz", remedy: "xz -dk FILE" }
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            Foreign { name: "packed with bzip2", remedy: "bzip2 -dk FILE" }
        }
        _ if start.starts_with(b"ARROW1\0") => by_pandas!("a Feather file", "read_feather"),
        _ if start.starts_with(b"\x89HDF") => by_pandas!("an HDF5 file", "read_hdf"),
        _ if start.starts_with(b"MATLAB 5.0 MAT-file") => MATLAB,
        _ => return None,
    })
}
