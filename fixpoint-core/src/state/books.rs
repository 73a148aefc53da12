//! What each variable of a sum has passed on and has yet to, with the log that undoes an update.

use std::ops::Add;

use serde::{Deserialize, Serialize, Serializer};

/// What a variable has passed on.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Account {
    /// What it has sent for each unit of an edge's weight.
    pub sent: f64,
    /// The weight over which it divides its value. That is 1 if it has none, or does not divide.
    pub weight: f64,
    /// The weight of its own loop.
    pub looping: f64,
    /// How often it has sent since its inputs were last added up.
    pub sendings: u8,
    #[serde(skip)]
    is_logged: bool,
}

impl Account {
    /// The value that it has accounted for.
    #[inline]
    pub fn held(self) -> f64 {
        self.sent * self.weight
    }
}

/// What a variable has yet to pass on. This is all that is read for each edge, so it is small.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Due {
    /// Its seed and all that was sent to it, less what it holds.
    pub residual: f64,
    /// How large the residual may stay, without [leeway](Totals::leeway). The sign is negative while the old entry is in the log.
    #[serde(serialize_with = "unsigned")]
    limit: f64,
}

fn unsigned<S: Serializer>(limit: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    limit.abs().serialize(serializer)
}

impl Due {
    #[inline]
    pub fn limit(self) -> f64 {
        self.limit.abs()
    }

    #[inline]
    fn is_over(self, leeway: f64) -> bool {
        self.residual.abs() > self.limit() * (1.0 + leeway)
    }
}

/// Sums over all the variables.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Balance {
    pub held: f64,
    /// Of the residuals, with their signs and without.
    pub net: f64,
    pub gross: f64,
}

impl Add for Balance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { held: self.held + other.held, net: self.net + other.net, gross: self.gross + other.gross }
    }
}

/// What concerns all the variables of a random walk.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub balance: Balance,
    /// The updates that have adjusted the balance since it was added up.
    pub adjustments: u64,
    /// The sum by which the values on show were divided.
    pub shown: f64,
    /// The largest sum or seed since the last run from scratch.
    pub peak: f64,
    /// By what share of its limit a residual may exceed it, and the work done since that was set.
    pub leeway: f64,
    pub work: u64,
}

/// The state of a field that is a sum.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Books {
    accounts: Vec<Account>,
    dues: Vec<Due>,
    pub(crate) totals: Totals,
    #[serde(skip)]
    old_accounts: Vec<(u32, Account)>,
    #[serde(skip)]
    old_dues: Vec<(u32, Due)>,
    #[serde(skip)]
    committed: (usize, Totals),
    /// Every slot that is over its limit, and perhaps some that no longer are.
    #[serde(skip)]
    pub(crate) waiting: Vec<u32>,
}

impl Books {
    pub(crate) fn resize(&mut self, len: usize) {
        self.accounts.resize(len, Account::default());
        self.dues.resize(len, Due::default());
    }

    #[inline]
    pub(crate) fn accounts(&self) -> &[Account] {
        &self.accounts
    }

    #[inline]
    pub(crate) fn account_mut(&mut self, slot: usize) -> &mut Account {
        let account = &mut self.accounts[slot];
        if !account.is_logged {
            self.old_accounts.push((slot as u32, *account));
            account.is_logged = true;
        }
        account
    }

    /// The slots whose accounts this update has written.
    pub(crate) fn written(&self) -> impl Iterator<Item = usize> {
        self.old_accounts.iter().map(|&(slot, _)| slot as usize)
    }

    /// The balance at the last commit, adjusted for what has been written since.
    pub(crate) fn adjusted_balance(&self) -> Balance {
        let mut change = Balance::default();
        for &(slot, old) in &self.old_accounts {
            change.held += self.accounts[slot as usize].held() - old.held();
        }
        for &(slot, old) in &self.old_dues {
            let residual = self.dues[slot as usize].residual;
            change.net += residual - old.residual;
            change.gross += residual.abs() - old.residual.abs();
        }
        self.committed.1.balance + change
    }

    /// The balance, added up anew. Doing that in chunks keeps the rounding error small on any graph.
    pub(crate) fn audited_balance(&self) -> Balance {
        let one = |(account, due): (&Account, &Due)| Balance {
            held: account.held(),
            net: due.residual,
            gross: due.residual.abs(),
        };
        let chunks = self.accounts.chunks(1 << 12).zip(self.dues.chunks(1 << 12));
        let chunks =
            chunks.filter_map(|(accounts, dues)| accounts.iter().zip(dues).map(one).reduce(Add::add));
        chunks.fold(Balance::default(), Add::add)
    }

    #[inline]
    pub(crate) fn is_over(&self, slot: usize) -> bool {
        self.dues[slot].is_over(self.totals.leeway)
    }

    /// Finds the slots that must wait by looking at all.
    pub(crate) fn find_waiting(&mut self) {
        let leeway = self.totals.leeway;
        self.waiting.clear();
        self.waiting
            .extend((0..).zip(&self.dues).filter(|(_, due)| due.is_over(leeway)).map(|(slot, _)| slot));
    }

    /// Logs every residual, so that each can be [credited quietly](Self::credit_quietly).
    pub(crate) fn log_all(&mut self) {
        for slot in 0..self.dues.len() {
            self.set_due(slot, self.dues[slot].residual, self.dues[slot].limit);
        }
    }

    /// Adds to a residual that is in the log. No slot comes to wait.
    #[inline(always)]
    pub(crate) fn credit_quietly(&mut self, slot: usize, amount: f64) {
        self.dues[slot].residual += amount;
    }

    #[inline]
    pub(crate) fn due(&self, slot: usize) -> Due {
        self.dues[slot]
    }

    #[inline]
    pub(crate) fn set_due(&mut self, slot: usize, residual: f64, limit: f64) {
        let old = std::mem::replace(&mut self.dues[slot], Due { residual, limit: -limit.abs() });
        if old.limit.is_sign_positive() {
            self.old_dues.push((slot as u32, old));
        }
    }

    /// Adds to a residual, and has its slot wait if that takes it over its limit.
    #[inline(always)]
    pub(crate) fn credit(&mut self, slot: usize, amount: f64) {
        let due = &mut self.dues[slot];
        let old = *due;
        due.residual += amount;
        if old.limit.is_sign_positive() {
            due.limit = -old.limit;
            self.old_dues.push((slot as u32, old));
        }
        if due.is_over(self.totals.leeway) & !old.is_over(self.totals.leeway) {
            self.waiting.push(slot as u32);
        }
    }

    pub(crate) fn commit(&mut self) {
        self.old_accounts.drain(..).for_each(|(slot, _)| self.accounts[slot as usize].is_logged = false);
        for (slot, _) in self.old_dues.drain(..) {
            let due = &mut self.dues[slot as usize];
            due.limit = due.limit();
        }
        self.committed = (self.accounts.len(), self.totals);
    }

    pub(crate) fn undo(&mut self) {
        self.old_accounts.drain(..).for_each(|(slot, old)| self.accounts[slot as usize] = old);
        self.old_dues.drain(..).for_each(|(slot, old)| self.dues[slot as usize] = old);
        self.waiting.clear();
        self.totals = self.committed.1;
        self.resize(self.committed.0);
    }
}
