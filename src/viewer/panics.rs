//! Tells a fault in engrain from a failure of the graphics device, which wgpu also reports by a panic.

use std::sync::{Mutex, PoisonError};

use engrain::Error;

static LAST: Mutex<Option<String>> = Mutex::new(None);

/// Records each panic that is not wgpu's from now on.
pub fn watch() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if let Some(place) = panic.location().filter(|place| !place.file().contains("wgpu")) {
            let cause = format!("{}, at {place}", panic.payload_as_str().unwrap_or("it stopped"));
            *LAST.lock().unwrap_or_else(PoisonError::into_inner) = Some(cause);
        }
        usual(panic);
    }));
}

/// The last of those, unless it has been taken already.
pub fn take() -> Option<Error> {
    LAST.lock().unwrap_or_else(PoisonError::into_inner).take().map(Error::Internal)
}

/// Does `work`, and makes an error of a panic in it.
pub fn caught<T>(work: impl FnOnce() -> engrain::Result<T>) -> engrain::Result<T> {
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    outcome.unwrap_or_else(|_| Err(take().unwrap_or_else(|| Error::Device("its driver failed".into()))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_of_our_own_is_not_blamed_on_the_device() {
        watch();
        let message = caught::<()>(|| panic!("out of step")).unwrap_err().to_string();
        assert!(message.starts_with("a fault in engrain itself: out of step, at src"), "{message}");
    }
}
