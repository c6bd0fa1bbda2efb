//! engrain's errors as the package's exceptions.

use engrain::Error;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::{PyErr, import_exception};

import_exception!(engrain._errors, DeviceError);
import_exception!(engrain._errors, FileError);
import_exception!(engrain._errors, SettingError);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::File { file, line, cause, .. } => FileError::new_err((file.into_os_string(), line, cause)),
        Error::Setting { name, cause, .. } => SettingError::new_err((name, cause)),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        other => DeviceError::new_err(other.to_string()),
    }
}
