//! Enough of BlueZ for btleplug, on a private bus. It answers only while one of its methods runs.

use crate::headset::{Headset, Packet};
use dbus::arg::{Append, Arg, PropMap, RefArg, Variant};
use dbus::blocking::Connection;
use dbus::blocking::stdintf::org_freedesktop_dbus::PropertiesPropertiesChanged;
use dbus::channel::Channel;
use dbus::message::SignalArgs;
use dbus_crossroads::{Crossroads, IfaceBuilder};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const DEVICE: &str = "org.bluez.Device1";
const CHARACTERISTIC: &str = "org.bluez.GattCharacteristic1";
const EEG: &str = "service0000/char0000";
pub const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
struct State {
    /// Every call that changes something, as "Method path".
    calls: Vec<String>,
    connected: Option<String>,
    subscribed: bool,
}

/// Dropping it is what the bus sees when BlueZ is killed.
pub struct Bluez {
    bus: Connection,
    objects: Crossroads,
    state: Arc<Mutex<State>>,
}

impl Bluez {
    /// With no adapter yet.
    pub fn start(address: &str) -> Self {
        let mut channel = Channel::open_private(address).unwrap();
        channel.register().unwrap();
        let bus = Connection::from(channel);
        bus.request_name("org.bluez", false, true, false).unwrap();
        let mut objects = Crossroads::new();
        let manager = objects.object_manager();
        objects.insert("/", &[manager], ());
        Self { bus, objects, state: Arc::default() }
    }

    pub fn plug_in_adapter(&mut self) {
        self.add("/org/bluez/hci0", "org.bluez.Adapter1", |adapter| {
            texts(
                adapter,
                &[("Address", "00:11:22:33:44:55"), ("AddressType", "public"), ("Name", "hci"), ("Alias", "hci")],
            );
            texts(adapter, &[("Modalias", "usb:v1D6Bp0246d0537")]);
            constant(adapter, "Discovering", false);
            adapter.property("Powered").get(|_, _| Ok(true)).set(|_, _, _| Ok(None));
            adapter.method("SetDiscoveryFilter", ("filter",), (), |_, _, _: (PropMap,)| Ok(()));
            for name in ["StartDiscovery", "StopDiscovery"] {
                adapter.method(name, (), (), |_, _, ()| Ok(()));
            }
        });
    }

    pub fn switch_on(&mut self, headset: &Headset) {
        let (path, state) = (device_path(headset), self.state.clone());
        self.add(&path, DEVICE, |device| {
            texts(device, &[("Address", &address(headset)), ("AddressType", "random"), ("Name", headset.name)]);
            constant(device, "RSSI", -50_i16);
            for name in ["Paired", "Trusted", "Blocked", "LegacyPairing"] {
                constant(device, name, false);
            }
            for name in ["Connected", "ServicesResolved"] {
                let (state, path) = (state.clone(), path.clone());
                device.property(name).get(move |_, _| Ok(state.lock().unwrap().connected.as_ref() == Some(&path)));
            }
            action(device, "Connect", &state, |state, path| state.connected = Some(path.into()));
            action(device, "Disconnect", &state, |state, _| (state.connected, state.subscribed) = (None, false));
        });
        let vendor = |id: u8| format!("81072f{id:x}-9f3d-11e3-a9dc-0002a5d5c51b");
        let standard = |id: u16| format!("0000{id:x}-0000-1000-8000-00805f9b34fb");
        let [low, high] = headset.rate.to_le_bytes();
        let services = [
            (
                vendor(0x40),
                vec![(vendor(0x41), vec![]), (vendor(0x42), vec![]), (vendor(0x44), vec![1, low, high, 16, 0, 16])],
            ),
            (
                standard(0x180a),
                vec![(standard(0x2a25), headset.serial.into()), (standard(0x2a26), headset.firmware.into())],
            ),
            (standard(0x180f), vec![(standard(0x2a19), vec![83])]),
        ];
        for (number, (uuid, characteristics)) in services.into_iter().enumerate() {
            let service = format!("{path}/service{number:04}");
            self.add(&service, "org.bluez.GattService1", |service| {
                constant(service, "UUID", uuid);
                constant(service, "Primary", true);
            });
            for (number, (uuid, value)) in characteristics.into_iter().enumerate() {
                self.add_characteristic(&format!("{service}/char{number:04}"), uuid, value);
            }
        }
    }

    pub fn switch_off(&mut self, headset: &Headset) {
        self.drop_link();
        self.objects.remove::<()>(&device_path(headset).into());
    }

    pub fn drop_link(&mut self) {
        let mut state = self.state.lock().unwrap();
        state.subscribed = false;
        self.signal(state.connected.take().unwrap(), DEVICE, "Connected", false);
    }

    /// The methods called on a headset so far.
    pub fn calls_to(&self, headset: &Headset) -> Vec<String> {
        let calls = self.state.lock().unwrap().calls.clone();
        calls
            .iter()
            .filter(|call| call.contains(&device_path(headset)))
            .map(|call| call.split(' ').take(1).collect())
            .collect()
    }

    #[track_caller]
    pub fn serve_until(&mut self, mut done: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain");
            self.serve(Duration::from_millis(10));
        }
    }

    /// Waits for a subscriber, then notifies in real time.
    #[track_caller]
    pub fn play(&mut self, packets: &[Packet]) {
        self.serve_until(|bluez| bluez.state.lock().unwrap().subscribed);
        let start = Instant::now();
        for (due, packet) in packets {
            while let Some(wait) = Duration::from_secs_f64(due - packets[0].0).checked_sub(start.elapsed()) {
                self.serve(wait + Duration::from_millis(1));
            }
            let state = self.state.lock().unwrap();
            if let (Some(device), true) = (&state.connected, state.subscribed) {
                self.signal(format!("{device}/{EEG}"), CHARACTERISTIC, "Value", packet.clone());
            }
        }
    }

    fn serve(&mut self, wait: Duration) {
        self.bus.channel().read_write(Some(wait)).unwrap();
        while let Some(message) = self.bus.channel().pop_message() {
            let _ = self.objects.handle_message(message, &self.bus);
        }
        self.bus.channel().flush();
    }

    fn signal(&self, path: String, interface: &str, property: &str, value: impl RefArg + 'static) {
        let changed = PropertiesPropertiesChanged {
            interface_name: interface.into(),
            changed_properties: [(property.into(), Variant(Box::new(value) as Box<dyn RefArg>))].into(),
            invalidated_properties: Vec::new(),
        };
        self.bus.channel().send(changed.to_emit_message(&path.into())).unwrap();
        self.bus.channel().flush();
    }

    fn add(&mut self, path: &str, interface: &'static str, build: impl FnOnce(&mut IfaceBuilder<()>)) {
        let interface = self.objects.register(interface, build);
        self.objects.insert(path.to_owned(), &[interface], ());
    }

    fn add_characteristic(&mut self, path: &str, uuid: String, value: Vec<u8>) {
        let state = self.state.clone();
        self.add(path, CHARACTERISTIC, |characteristic| {
            constant(characteristic, "UUID", uuid);
            constant(characteristic, "Flags", vec!["read".to_owned(), "notify".to_owned()]);
            constant(characteristic, "MTU", 247_u16);
            characteristic
                .method("ReadValue", ("options",), ("value",), move |_, _, _: (PropMap,)| Ok((value.clone(),)));
            action(characteristic, "StartNotify", &state, |state, path| state.subscribed |= path.ends_with(EEG));
            action(characteristic, "WriteValue", &state, |_, path| panic!("{path} was written to"));
        });
    }
}

fn address(headset: &Headset) -> String {
    headset.serial.iter().fold("C5".into(), |address, byte| format!("{address}:{byte:02X}"))
}

fn device_path(headset: &Headset) -> String {
    format!("/org/bluez/hci0/dev_{}", address(headset).replace(':', "_"))
}

fn constant<T: Arg + RefArg + Append + Clone + Send + 'static>(object: &mut IfaceBuilder<()>, name: &str, value: T) {
    object.property(name).get(move |_, _| Ok(value.clone()));
}

fn texts(object: &mut IfaceBuilder<()>, properties: &[(&str, &str)]) {
    properties.iter().for_each(|(name, text)| constant(object, name, (*text).to_owned()));
}

fn action(object: &mut IfaceBuilder<()>, name: &'static str, state: &Arc<Mutex<State>>, act: fn(&mut State, &str)) {
    let state = state.clone();
    object.method(name, (), (), move |context, _, ()| {
        let mut state = state.lock().unwrap();
        state.calls.push(format!("{name} {}", context.path()));
        act(&mut state, context.path());
        Ok(())
    });
}
