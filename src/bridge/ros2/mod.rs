//! `geometry_msgs` velocities over DDS, as ROS 2 publishes them. Only the settings are in a build without `ros2`.

#[cfg(feature = "ros2")]
mod output;
pub mod settings;
#[cfg(feature = "ros2")]
mod subscribers;
#[cfg(feature = "ros2")]
mod writer;

#[cfg(feature = "ros2")]
pub use output::Ros2;

pub const IS_BUILT: bool = cfg!(feature = "ros2");
