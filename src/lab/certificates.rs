//! The call that certifies an optimum.

use schedlab_algorithms::Limits;
use schedlab_certificate::Certificate;
use schedlab_certify::{NotCertified, certify};
use schedlab_model::{Number, Problem};

use super::Lab;
use crate::error::Result;
use crate::run::with_default_time;

/// # Certificates
impl Lab {
    /// Looks for a proof that no schedule has a value below `optimum`, which [`Certificate::check`] can confirm.
    /// Without a limit on time or work, it gets 10 s. The outer error is only that of a cancellation.
    ///
    /// ```
    /// use schedlab::algorithms::Limits;
    /// use schedlab::model::{Instance, Job, Objective, Problem};
    /// use schedlab::{Lab, NotCertified};
    ///
    /// let problem = Problem::new(Instance::new(Objective::Cmax, [2, 3].map(Job::new)))?;
    /// let certify = |value: i64| Lab::new().certify(&problem, &value.into(), &Limits::default());
    /// assert_eq!(certify(5)??.check(&problem), Ok(()));
    /// assert_eq!(certify(6)?, Err(NotCertified::Beaten));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn certify(
        &self,
        problem: &Problem,
        optimum: &Number,
        limits: &Limits,
    ) -> Result<Result<Certificate, NotCertified>> {
        let mut context = self.monitor().context(0, with_default_time(*limits));
        let found = certify(problem, optimum, &mut context);
        self.monitor().fail_if_cancelled().map(|()| found)
    }
}
