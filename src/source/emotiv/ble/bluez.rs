//! Calls to BlueZ, each with a time limit: they hang if the bus dies.

use crate::os::advice::{BLUETOOTH_SERVICE, START_BLUETOOTH};
use btleplug::api::Manager as _;
use btleplug::platform::{Adapter, Manager};
use std::time::Duration;
use tokio::runtime::{Builder, Handle, Runtime};

const CALL_LIMIT: Duration = Duration::from_secs(5);

/// Runs `work` on this thread.
pub fn with_runtime<T>(work: impl FnOnce(&Runtime) -> T) -> Result<T, String> {
    let runtime = Builder::new_current_thread().enable_all().max_blocking_threads(1).build();
    let runtime =
        runtime.map_err(|error| format!("Cannot start Bluetooth ({error}); raise the limit on open files."))?;
    let result = work(&runtime);
    // Dropping it would wait for a connection to a frozen bus.
    runtime.shutdown_background();
    Ok(result)
}

/// The error is a phrase to put in brackets.
pub async fn within<T>(limit: Duration, call: impl Future<Output = btleplug::Result<T>>) -> Result<T, String> {
    match tokio::time::timeout(limit, call).await {
        Ok(result) => result.map_err(|error| error.to_string().trim_end_matches('.').into()),
        Err(_) => Err(format!("no answer in {} s", limit.as_secs())),
    }
}

pub async fn call<T>(call: impl Future<Output = btleplug::Result<T>>) -> Result<T, String> {
    within(CALL_LIMIT, call).await
}

/// At least one adapter, on a new connection to the bus: an old one is no use after BlueZ or the bus restarts.
pub async fn adapters() -> Result<Vec<Adapter>, String> {
    let found = call(async {
        // Connecting blocks, and a timeout cannot interrupt that on this thread.
        let connecting = tokio::task::spawn_blocking(|| Handle::current().block_on(Manager::new()));
        connecting.await.map_err(|error| btleplug::Error::Other(error.into()))??.adapters().await
    });
    match found.await {
        Ok(adapters) if adapters.is_empty() => {
            Err("This computer has no Bluetooth adapter; plug one in, or use the headset's dongle with kind = \"usb\"."
                .into())
        }
        found => found.map_err(unreachable),
    }
}

pub fn unreachable(cause: String) -> String {
    format!("{BLUETOOTH_SERVICE} cannot be reached ({cause}); {START_BLUETOOTH}.")
}
