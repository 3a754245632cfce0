//! The parts of sentences that name this system's tools.

pub const BLUETOOTH_SERVICE: &str = "The Bluetooth service, BlueZ,";
pub const START_BLUETOOTH: &str = "install it and run `systemctl start bluetooth`";
pub const SWITCH_BLUETOOTH_ON: &str = "switch it on with `rfkill unblock bluetooth`";
pub const PAIR: &str = "pair it in bluetoothctl";
pub const MEND_USB_SEARCH: &str = "check that /sys is mounted";
