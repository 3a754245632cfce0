//! Files that intentd does not read: what each is, and how to get a recording out of it.

use crate::error::{Error, problem};
use crate::recording::folder::name_of;
use crate::recording::text;
use std::path::Path;

const BY_MNE: &str = "export it as EDF or BrainVision, in Python with mne.io.read_raw(FILE).export(\"out.edf\")";
const BY_EEGLAB: &str = "export it as EDF or BrainVision from EEGLAB (File > Export), or in Python with \
    mne.io.read_raw_eeglab(FILE).export(\"out.edf\")";
const AS_TABLE: &str = "save the samples as CSV, with a named column for each channel";

/// Extensions, the bytes that such a file starts with, what it is, and what to do. Where both are given,
/// the extension counts for any binary file.
const KNOWN: [(&str, &[u8], &str, &str); 22] = [
    ("set", b"", "an EEGLAB dataset", BY_EEGLAB),
    ("fdt", b"", "the samples of an EEGLAB dataset, whose .set lies beside it", BY_EEGLAB),
    ("fif fif.gz", b"\0\0\0\x64\0\0\0\x1F", "an MNE FIF file", BY_MNE),
    (
        "",
        b"MATLAB ",
        "a MATLAB file",
        "if it is an EEGLAB dataset, export it as EDF; otherwise save the samples as CSV with writetable",
    ),
    ("cnt", b"Version 3.0", "a Neuroscan or ANT CNT file", BY_MNE),
    ("mff", b"", "an EGI MFF recording", BY_MNE),
    ("cdt cdt.dpa dap", b"", "a Curry recording", BY_MNE),
    ("nxe", b"", "an eXimia recording", BY_MNE),
    ("", b"EEG-1100", "a Nihon Kohden recording", BY_MNE),
    ("trc", b"* MICROMED", "a Micromed recording", "export it as EDF from Micromed's viewer"),
    ("", b"BCI2000V=", "a BCI2000 recording", "convert it with BCI2000Export to BrainVision or GDF"),
    ("", b"HeaderLen=", "a BCI2000 recording", "convert it with BCI2000Export to BrainVision or GDF"),
    ("ov", b"", "an OpenViBE stream file", "convert it with openvibe-convert to GDF or CSV"),
    ("bvrh bvrd bvrm", b"", "in the BrainVision Recording Format", "export it from Analyzer as .vhdr or EDF"),
    (
        "eeg vmrk amrk",
        b"",
        "probably a part of a BrainVision recording",
        "put its .vhdr or .ahdr beside it, and name that",
    ),
    ("muse", b"", "a Muse recording", "convert it to CSV with Mind Monitor or muse-player"),
    ("npy npz", b"\x93NUMPY", "a NumPy array", AS_TABLE),
    ("pkl pickle parquet", b"PAR1", "a table saved from Python", AS_TABLE),
    ("h5 hdf5 nwb", b"\x89HDF", "an HDF5 file", AS_TABLE),
    ("xlsx xls ods", b"\xD0\xCF\x11\xE0", "a spreadsheet", "save it as CSV"),
    ("xdfz gz", b"\x1F\x8B", "compressed", "unpack it with gunzip"),
    ("zip 7z rar", b"PK", "compressed, or a spreadsheet", "unpack it, or save it as CSV"),
];

/// Why the file that begins with `start` cannot be read; `None` if it may be a table.
pub fn file(path: &Path, start: &[u8]) -> Option<Error> {
    let (name, text) = (path.display(), text::beginning(start));
    if has_ending(path, "hex") {
        let problem =
            problem!("{name} is a packet capture", flags: "make a recording of it with `intentd convert` and --serial");
        return Some(Error::Advised(Error::Recording, problem));
    }
    let may_be_table = text.is_some() && !has_ending(path, "vmrk amrk bvrh bvrm dap cdt.dpa");
    // A column may be called PK, but none has a longer signature for its name.
    let by_start = || {
        KNOWN.iter().find(|(_, magic, ..)| magic.len() > if may_be_table { 4 } else { 0 } && start.starts_with(magic))
    };
    let known = KNOWN.iter().find(|(endings, ..)| !may_be_table && has_ending(path, endings)).or_else(by_start);
    Some(Error::Recording(match known {
        Some((_, _, what, advice)) => format!("{name} is {what}, which intentd does not read; {advice}."),
        None if may_be_table => return None,
        None => format!(
            "{name} is not a recording that intentd can read; use an XDF, EDF, BDF, GDF, BrainVision or CSV file."
        ),
    }))
}

/// The same for a format that is kept as a folder.
pub fn folder(path: &Path) -> Option<Error> {
    (path.is_dir() && has_ending(path, "mff")).then(|| file(path, &[0])).flatten()
}

fn has_ending(path: &Path, endings: &str) -> bool {
    let name = name_of(path).to_lowercase();
    endings.split_whitespace().any(|ending| name.strip_suffix(ending).is_some_and(|stem| stem.ends_with('.')))
}
