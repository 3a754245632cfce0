//! `intentd bridge`

use crate::bridge::ros2::settings::{DEFAULT_LIMITS, DEFAULT_TOPIC, LIMITS};
use crate::bridge::serial::{DEFAULT_LIMIT, SLOWEST_BAUD, Serial};
use crate::bridge::{self, Link, Options};
use crate::error::Result;
use crate::recording::text;
use clap::value_parser;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    output: Output,
}

#[derive(clap::Subcommand)]
enum Output {
    /// Publish the motion on a ROS 2 topic
    Ros2(Ros2Args),
    /// Send the motion down a serial line
    Serial(SerialArgs),
}

#[derive(clap::Args)]
#[command(next_help_heading = "The daemon")]
struct Daemon {
    /// Where it listens; wss:// with TLS
    #[arg(long, default_value = "ws://127.0.0.1:7878")]
    url: String,
    /// A file holding its watch token, if it has tokens; or set INTENTD_TOKEN
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// With TLS: its certificate, or that of the authority that issued it, as PEM
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Refuse motion that comes from its simulator or from a replay
    #[arg(long)]
    live_only: bool,
    /// End when standard input does, as the clinic's bridge must
    #[arg(long, hide = true)]
    child: bool,
}

impl Daemon {
    fn options(&self, limits: [f64; 2]) -> Options {
        Options { limits, live_only: self.live_only, is_child: self.child }
    }

    fn link(&self, output: &str) -> Result<Link> {
        let token = self.token_file.as_deref().map(text::read_to_string).transpose()?;
        let token = token.or_else(|| std::env::var("INTENTD_TOKEN").ok());
        Link::new(&self.url, token.as_deref(), self.certificate.as_deref(), &format!("intentd bridge {output}"))
    }
}

#[derive(clap::Args)]
struct Ros2Args {
    /// The topic to publish on
    #[arg(long, default_value = DEFAULT_TOPIC)]
    topic: String,
    /// Publish Twist rather than TwistStamped
    #[arg(long)]
    unstamped: bool,
    /// The frame_id of a TwistStamped
    #[arg(long, default_value = "base_link", conflicts_with = "unstamped")]
    frame: String,
    /// Leave the stamp at zero, for a robot with simulated time or another clock to fill in
    #[arg(long, conflicts_with = "unstamped")]
    zero_stamp: bool,
    /// The ROS domain [default: ROS_DOMAIN_ID, or 0]
    #[arg(long, value_name = "ID")]
    domain: Option<String>,
    /// Full speed forward, in metres a second
    #[arg(long, value_name = "M/S", default_value_t = DEFAULT_LIMITS[0], value_parser = limit)]
    max_linear: f64,
    /// Full speed of turning, in radians a second
    #[arg(long, value_name = "RAD/S", default_value_t = DEFAULT_LIMITS[1], value_parser = limit)]
    max_angular: f64,
    #[command(flatten)]
    daemon: Daemon,
}

#[derive(clap::Args)]
struct SerialArgs {
    /// The serial port, such as /dev/ttyACM0
    port: PathBuf,
    /// Its speed
    #[arg(long, default_value_t = 115_200, value_parser = value_parser!(u32).range(i64::from(SLOWEST_BAUD)..))]
    baud: u32,
    /// What is sent for full speed forward, in per cent
    #[arg(long, value_name = "PERCENT", default_value_t = DEFAULT_LIMIT, value_parser = value_parser!(u8).range(..=100))]
    max_linear: u8,
    /// What is sent for full speed of turning, in per cent
    #[arg(long, value_name = "PERCENT", default_value_t = DEFAULT_LIMIT, value_parser = value_parser!(u8).range(..=100))]
    max_angular: u8,
    #[command(flatten)]
    daemon: Daemon,
}

fn limit(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|speed| LIMITS.contains(speed)).ok_or("use a number from 0 to 3")
}

pub fn run(args: Args) -> Result<()> {
    match args.output {
        Output::Ros2(args) => ros2(args),
        Output::Serial(args) => {
            let link = args.daemon.link(&format!("serial {}", args.port.display()))?;
            let options = args.daemon.options([args.max_linear, args.max_angular].map(f64::from));
            bridge::run(&link, &mut Serial::open(&args.port, args.baud)?, &options)
        }
    }
}

#[cfg(feature = "ros2")]
fn ros2(args: Ros2Args) -> Result<()> {
    let link = args.daemon.link(&format!("ros2 {}", args.topic))?;
    let network = bridge::ros2::settings::Network::new(args.domain, |name| std::env::var(name).ok())?;
    let frame = (!args.unstamped).then_some(args.frame);
    let mut output = bridge::ros2::Ros2::open(&args.topic, &network, frame, args.zero_stamp)?;
    bridge::run(&link, &mut output, &args.daemon.options([args.max_linear, args.max_angular]))
}

#[cfg(not(feature = "ros2"))]
fn ros2(_: Ros2Args) -> Result<()> {
    crate::error::fail!(
        Config,
        "This intentd was built without ROS 2. Install the .deb, or build it with `cargo build --release --features ros2`."
    )
}
