//! What marks out a Linux computer.

use std::fs;
use std::path::{Path, PathBuf};

pub fn marks(place: &Path) -> Vec<Vec<u8>> {
    marks_under(Path::new("/"), place)
}

pub fn host_name() -> Option<String> {
    Some(fs::read_to_string("/proc/sys/kernel/hostname").ok()?.trim().into())
}

fn marks_under(root: &Path, place: &Path) -> Vec<Vec<u8>> {
    let read = |path: &str| fs::read(root.join(path)).ok();
    // An adapter can appear late or hide its address, so a board's own number comes first.
    let serial = read("sys/firmware/devicetree/base/serial-number").filter(|serial| is_set(serial));
    let mut hardware = serial.map_or_else(|| built_in_addresses(&root.join("sys/class/net")), |serial| vec![serial]);
    if hardware.is_empty() {
        // An id that does not outlast a reboot is better than one that is shared.
        let random = || rand::random::<u128>().to_le_bytes().into();
        hardware.push(read("proc/sys/kernel/random/boot_id").unwrap_or_else(random));
    }
    // Containers share the hardware, but each is a computer of its own on the network.
    let network = fs::read_link(root.join("proc/self/ns/net")).unwrap_or_default();
    let software = [place, &network].map(|path| path.as_os_str().as_encoded_bytes().to_vec());
    hardware.into_iter().chain(read("etc/machine-id")).chain(software).collect()
}

/// The factory addresses of the network adapters, but for those on USB, which move between computers.
fn built_in_addresses(adapters: &Path) -> Vec<Vec<u8>> {
    let is_built_in = |adapter: &PathBuf| {
        fs::canonicalize(adapter.join("device")).is_ok_and(|device| !device.to_string_lossy().contains("/usb"))
            && fs::read(adapter.join("addr_assign_type")).is_ok_and(|kind| kind.trim_ascii() == b"0")
    };
    let adapters = fs::read_dir(adapters).into_iter().flatten().flatten().map(|entry| entry.path());
    let addresses = adapters.filter(is_built_in).filter_map(|adapter| fs::read(adapter.join("address")).ok());
    let mut addresses: Vec<_> = addresses.filter(|address| is_set(address)).collect();
    addresses.sort();
    addresses
}

fn is_set(number: &[u8]) -> bool {
    number.iter().any(|digit| digit.is_ascii_alphanumeric() && *digit != b'0')
}

#[cfg(test)]
mod tests {
    use super::*;

    const SERIAL: &str = "sys/firmware/devicetree/base/serial-number";
    const BOOT: &str = "proc/sys/kernel/random/boot_id";

    /// The marks of a clone of one card, in a computer that adds these files.
    fn clone_with(files: &[(&str, &str)]) -> Vec<Vec<u8>> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [("etc/machine-id", "cloned")].iter().chain(files) {
            fs::create_dir_all(root.path().join(path).parent().unwrap()).unwrap();
            fs::write(root.path().join(path), text).unwrap();
        }
        marks_under(root.path(), Path::new("/etc/intentd/chair.toml"))
    }

    fn with_adapter(address: &str, kind: &str, boot: &str) -> Vec<Vec<u8>> {
        clone_with(&[
            ("sys/class/net/eth0/device", ""),
            ("sys/class/net/eth0/address", address),
            ("sys/class/net/eth0/addr_assign_type", kind),
            (BOOT, boot),
        ])
    }

    #[test]
    fn clones_differ_by_their_hardware_and_keep_their_ids_over_a_reboot() {
        assert_ne!(clone_with(&[(SERIAL, "1a"), (BOOT, "x")]), clone_with(&[(SERIAL, "1b"), (BOOT, "x")]));
        assert_eq!(clone_with(&[(SERIAL, "1a"), (BOOT, "x")]), clone_with(&[(SERIAL, "1a"), (BOOT, "y")]));
        assert_ne!(with_adapter("0a:01", "0\n", "x"), with_adapter("0a:02", "0\n", "x"));
        assert_eq!(with_adapter("0a:01", "0\n", "x"), with_adapter("0a:01", "0\n", "y"));
    }

    #[test]
    fn clones_differ_even_where_the_hardware_says_nothing() {
        assert_ne!(clone_with(&[(SERIAL, "0000\0"), (BOOT, "x")]), clone_with(&[(SERIAL, "0000\0"), (BOOT, "y")]));
        assert_ne!(with_adapter("0a:01", "3\n", "x"), with_adapter("0a:01", "3\n", "y"));
        assert_ne!(clone_with(&[]), clone_with(&[]));
    }
}
