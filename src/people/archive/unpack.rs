//! Takes an archive in. It is unpacked in a hidden folder, which becomes the person by one renaming.

use super::DEPTH;
use crate::error::{Error, Result, fail};
use crate::os::files;
use crate::people::person::PersonFolder;
use crate::people::{ARRIVING, People};
use crate::recording::folder;
use crate::recording::text::printable;
use jiff::tz::TimeZone;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};
use tempfile::TempDir;
use zip::read::ZipFile;
use zip::{ExtraField, ZipArchive};

/// Packed or unpacked: over a hundred hours of an Epoc's signal.
pub const MOST_BYTES: u64 = 16 << 30;
const MOST_FILES: usize = 50_000;
const UNPACKED: &str = "person";

/// An archive that is whole, and nobody's yet. Dropping it removes it.
pub struct Arrival(TempDir);

impl People {
    pub fn receive(&self, archive: impl Read) -> Result<Arrival> {
        let failed = Error::io("write in", &self.dir);
        let arrival = tempfile::Builder::new().prefix(ARRIVING).tempdir_in(&self.dir).map_err(&failed)?;
        let zip = arrival.path().join("archive.zip");
        let copied =
            files::create_new(&zip).and_then(|mut file| io::copy(&mut archive.take(MOST_BYTES + 1), &mut file));
        match copied {
            Ok(..=MOST_BYTES) => unpack(&zip, &arrival.path().join(UNPACKED)).map(|()| Arrival(arrival)),
            Ok(_) => Err(too_large()),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(damaged("it did not all arrive")),
            Err(error) => Err(failed(error)),
        }
    }

    /// Under their own name, unless another is given. Nobody who is here is ever replaced.
    pub fn admit(&self, arrival: Arrival, name: Option<&str>) -> Result<PersonFolder> {
        let unpacked = PersonFolder::new(arrival.0.path(), UNPACKED.into());
        let mut profile = unpacked.profile()?;
        let name = self.free_name(name.unwrap_or(&profile.name), None)?;
        if name != profile.name {
            profile.rename(name);
            unpacked.save(&profile)?;
        }
        let person = self.free_folder(&profile.name)?;
        files::rename(unpacked.path(), person.path())
            .and_then(|()| files::sync_folder(&self.dir))
            .map_err(Error::io("write in", &self.dir))?;
        Ok(person)
    }
}

/// Puts the person's files, without the folder around them, into `dir`, which is created if it is missing.
pub fn unpack(zip: &Path, dir: &Path) -> Result<()> {
    let mut archive =
        ZipArchive::new(BufReader::new(File::open(zip).map_err(Error::io("read", zip))?)).map_err(damaged)?;
    if archive.len() > MOST_FILES {
        return Err(too_large());
    }
    if archive.has_duplicate_names() {
        return Err(damaged("two of its files have one name"));
    }
    let (mut wanted, mut bytes) = (Vec::new(), 0_u64);
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(damaged)?;
        bytes = bytes.saturating_add(entry.size());
        wanted.extend(path_of(&entry)?.map(|path| (index, path)));
    }
    if bytes > MOST_BYTES {
        return Err(too_large());
    }
    let profiles = wanted.iter().map(|(_, path)| path).filter(|path| path.ends_with("person.json"));
    let Some(top) = profiles.min_by_key(|path| path.iter().count()).and_then(|path| path.parent()) else {
        fail!(Recording, "This archive holds no person; choose one that was downloaded under Progress and files.");
    };
    let inside = |(index, path): &(usize, PathBuf)| {
        Ok((*index, dir.join(path.strip_prefix(top).map_err(|_| outside(path.display()))?)))
    };
    for (index, path) in wanted.iter().map(inside).collect::<Result<Vec<_>>>()? {
        write_out(archive.by_index(index).map_err(damaged)?, &path)?;
    }
    let person = PersonFolder::at(dir);
    let unreadable = |_| damaged("its person.json cannot be read, or is from a newer intentd");
    person.profile().map_err(unreadable).and_then(|_| person.prepare())
}

/// `None` for a folder, and for the hidden files that a Mac adds to an archive.
fn path_of(entry: &ZipFile<impl Read>) -> Result<Option<PathBuf>> {
    let name = entry.name().map_err(damaged)?;
    let parts: Vec<&str> = name.trim_end_matches(['/', '\\']).split(['/', '\\']).filter(|part| *part != ".").collect();
    let leads_out = |part: &&str| {
        ["", ".."].contains(part) || part.contains('\0') || Path::new(part).has_root() || part.ends_with(':')
    };
    if entry.is_symlink() || parts.len() > DEPTH + 2 || parts.iter().any(leads_out) {
        return Err(outside(name));
    }
    let path: PathBuf = parts.iter().collect();
    // On Windows a part such as C:x replaces all before it.
    if !path.components().all(|part| matches!(part, std::path::Component::Normal(_))) {
        return Err(outside(name));
    }
    let is_hidden = parts.iter().any(|part| part.starts_with('.') || *part == "__MACOSX");
    Ok((!is_hidden && !name.ends_with(['/', '\\'])).then_some(path))
}

fn write_out(mut entry: ZipFile<impl Read>, path: &Path) -> Result<()> {
    let (dir, size, modified) = (files::folder_of(path), entry.size(), modified(&entry));
    let failed = |error: io::Error| match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::PermissionDenied => {
            Error::io("write in", dir)(error)
        }
        _ => damaged(format!("{}: {error}", printable(&folder::name_of(path)))),
    };
    files::create_folder(dir)?;
    let mut file = files::create_new(path).map_err(failed)?;
    // Reading to its end checks its checksum, and one byte more than was declared shows a false size.
    if io::copy(&mut (&mut entry).take(size + 1), &mut file).map_err(failed)? != size {
        return Err(damaged("a file's size is not as it says"));
    }
    modified.map_or(Ok(()), |unix| file.set_modified(UNIX_EPOCH + Duration::from_secs(unix))).map_err(failed)?;
    file.sync_all().and_then(|()| files::sync_folder(dir)).map_err(failed)
}

/// Unix time. Archives of the first release have every file in 1980, which is no date.
fn modified(entry: &ZipFile<impl Read>) -> Option<u64> {
    let exact = entry.extra_data_fields().find_map(|field| match field {
        ExtraField::ExtendedTimestamp(times) => times.mod_time(),
        _ => None,
    });
    exact.map(u64::from).or_else(|| {
        let at = entry.last_modified().filter(|at| at.year() > 1980)?;
        let [month, day, hour, minute, second] =
            [at.month(), at.day(), at.hour(), at.minute(), at.second()].map(|part| part as i8);
        let local = jiff::civil::DateTime::new(at.year() as i16, month, day, hour, minute, second, 0).ok()?;
        local.to_zoned_datetime(TimeZone::system()).ok()?.timestamp().as_second().try_into().ok()
    })
}

fn damaged(why: impl Display) -> Error {
    Error::Recording(format!(
        "This archive is damaged, or is no zip file ({why}), so nothing was taken in; download it again."
    ))
}

fn outside(name: impl Display) -> Error {
    let name = printable(&name.to_string());
    Error::Recording(format!(
        "This archive has \"{name}\" outside the person's folder, so nothing was taken in; download it again."
    ))
}

pub fn too_large() -> Error {
    Error::Recording(format!(
        "This archive is too large (over {} GB or {MOST_FILES} files), so nothing was taken in; copy the person's folder instead.",
        MOST_BYTES >> 30
    ))
}
