//! Which tablet, if any, is the rider's screen. A short-lived code is traded, once, for that screen's token.

use crate::os::clock;
use crate::os::threads::lock;
use schemars::JsonSchema;
use serde::Serialize;
use std::sync::{Arc, Mutex};
use subtle::ConstantTimeEq;

pub const CODE_S: f64 = 180.0;

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum TabletState {
    Off,
    /// A code is out.
    Waiting,
    /// It is paired, but its page is not open.
    Away,
    Showing,
}

#[derive(Default)]
pub struct Tablet {
    pairing: Mutex<Option<Pairing>>,
    /// Cloned by each page that is open on it.
    pages: Arc<()>,
}

struct Pairing {
    secret: String,
    /// While the secret is still the code.
    expires: Option<f64>,
    /// Dropping it shuts the tablet out.
    _server: Box<dyn Send>,
}

impl Tablet {
    /// Ends any earlier pairing. Returns the code.
    pub fn offer(&self, server: impl Send + 'static) -> String {
        let (secret, expires) = (new_secret(), Some(clock::since_boot() + CODE_S));
        *lock(&self.pairing) = Some(Pairing { secret: secret.clone(), expires, _server: Box::new(server) });
        secret
    }

    /// Returns the token.
    pub fn redeem(&self, code: &str) -> Option<String> {
        self.with_pairing(|pairing| {
            let pairing = pairing.as_mut().filter(|pairing| pairing.expires.is_some() && pairing.is(code))?;
            (pairing.secret, pairing.expires) = (new_secret(), None);
            Some(pairing.secret.clone())
        })
    }

    pub fn admits(&self, token: &str) -> bool {
        self.with_pairing(|pairing| {
            pairing.as_ref().is_some_and(|pairing| pairing.expires.is_none() && pairing.is(token))
        })
    }

    pub fn withdraw(&self) {
        self.with_pairing(Option::take);
    }

    /// The page counts as open for as long as the result is kept.
    pub fn open_page(&self) -> Arc<()> {
        self.pages.clone()
    }

    pub fn is_paired(&self) -> bool {
        matches!(self.state(), TabletState::Away | TabletState::Showing)
    }

    pub fn state(&self) -> TabletState {
        self.with_pairing(|pairing| match pairing {
            None => TabletState::Off,
            Some(Pairing { expires: Some(_), .. }) => TabletState::Waiting,
            Some(_) if Arc::strong_count(&self.pages) > 1 => TabletState::Showing,
            Some(_) => TabletState::Away,
        })
    }

    /// The supervisor asks for the state four times a second, so a code that runs out also closes its port.
    fn with_pairing<T>(&self, action: impl FnOnce(&mut Option<Pairing>) -> T) -> T {
        let pairing = &mut *lock(&self.pairing);
        pairing.take_if(|pairing| pairing.expires.is_some_and(|expires| clock::since_boot() >= expires));
        action(pairing)
    }
}

impl Pairing {
    fn is(&self, secret: &str) -> bool {
        self.secret.as_bytes().ct_eq(secret.as_bytes()).into()
    }
}

fn new_secret() -> String {
    format!("{:032x}", rand::random::<u128>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_no_token_serves_once_and_runs_out() {
        let (tablet, server) = (Tablet::default(), Arc::new(()));
        let code = tablet.offer(server.clone());
        assert!(!tablet.admits(&code) && tablet.redeem("").is_none());
        let token = tablet.redeem(&code).unwrap();
        assert!(tablet.admits(&token) && tablet.redeem(&code).is_none() && tablet.redeem(&token).is_none());
        let code = tablet.offer(server.clone());
        assert!(!tablet.admits(&token));
        lock(&tablet.pairing).as_mut().unwrap().expires = Some(clock::since_boot());
        assert!(tablet.redeem(&code).is_none() && Arc::strong_count(&server) == 1);
    }
}
