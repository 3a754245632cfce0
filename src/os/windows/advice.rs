//! The parts of sentences that name this system's tools.

pub const BLUETOOTH_SERVICE: &str = "Windows' Bluetooth service";
pub const START_BLUETOOTH: &str = "switch Bluetooth on in Settings";
pub const SWITCH_BLUETOOTH_ON: &str = "switch it on in Settings";
pub const PAIR: &str = "pair it in Settings";
pub const MEND_USB_SEARCH: &str = "look for the dongle in Device Manager";
