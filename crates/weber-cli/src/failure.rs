//! Why the program fails, and with which exit status.

use std::fmt;
use std::process::ExitCode;

/// A message that is safe to print, by who is at fault.
pub(crate) enum Failure {
    /// Wrong usage or input.
    Input(String),
    /// Anything else, such as a full disk.
    System(String),
}

impl Failure {
    pub(crate) fn status(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::Input(_) => 2,
            Self::System(_) => 1,
        })
    }

    /// Blames a fault of the input on one of its files.
    pub(crate) fn in_file(self, file: &str) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{}: {message}", weber_io::printable(file))),
            system @ Self::System(_) => system,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(message) | Self::System(message)) = self;
        f.write_str(message)
    }
}

impl From<weber::Error> for Failure {
    fn from(error: weber::Error) -> Self {
        match error {
            weber::Error::Threads { .. } | weber::Error::Unsolved => Self::System(error.to_string()),
            weber::Error::NeedsPlane { .. } => {
                Self::Input(format!("{error}. Add --planar to treat longitude and latitude as a plane"))
            }
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<weber_io::Error> for Failure {
    fn from(error: weber_io::Error) -> Self {
        match error {
            weber_io::Error::Problem(error) => error.into(),
            _ if error.is_input() => Self::Input(error.to_string()),
            _ => Self::System(error.to_string()),
        }
    }
}
