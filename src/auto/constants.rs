//! Every number that `auto` and its selector go by, in the order of docs/auto.md.
//!
//! A saved model holds sums of whitened coefficients. So the last section is fixed, and those of the
//! background may move only a little. Judge a change with
//! `npm run bench -- accuracy` and `npm run bench -- selection`.

// Lines

/// The degree of the drift that is always removed.
pub const DRIFT_DEGREE: usize = 2;
/// The highest degree of drift and hum, for each second of the window and in all. It keeps the
/// notch within about 2 Hz.
pub const DEGREES_PER_SECOND: f64 = 6.0;
pub const MOST_DEGREES: usize = 12;
/// A degree that removes this many times more power than it would of noise is followed by another.
pub const SIGNIFICANT: f64 = 4.0;

// Background

/// The seconds of EEG that are kept. The background changes as electrodes settle.
pub const BACKGROUND_SECONDS: f64 = 30.0;
/// The harmonics that are strong enough to be kept out of the background.
pub const MASKED_HARMONICS: usize = 3;
/// The steps that scale all epochs to one power. After one, an artefact still hides.
pub const TYLER_STEPS: usize = 4;
/// The ridge, relative to the median variance, while there are as many bins as channels.
pub const RIDGE: f64 = 0.25;
/// A direction with less than this share of the median variance is taken to hold no response.
pub const SENSOR_NOISE: f64 = 0.04;
/// The standard deviations, in cells, of the windows for a level, its trend and a band.
pub const LEVEL_WIDTH: f64 = 0.8;
pub const TREND_WIDTH: f64 = 3.0;
pub const BAND_WIDTH: f64 = 4.0;
/// The bins that the trend counts for in a level.
pub const TREND_BINS: f64 = 40.0;
/// The bins that the broadband covariance counts for in a band's, for each channel.
pub const BINS_PER_CHANNEL: f64 = 1.5;
/// Cells that share a spatial whitener.
pub const CELLS_PER_BAND: usize = 3;
/// White noise is assumed at this share of the power at the flicker's frequencies.
pub const FLOOR: f64 = 0.06;
/// The weight of an epoch's own covariance, beside the background's.
pub const OWN_COVARIANCE: f64 = 0.5;
/// A direction with more than this many times an epoch's median power is cut down to that.
pub const ARTEFACT: f64 = 10.0;

// Response

/// The fundamental's signal-to-noise in one second that is expected of a new person.
pub const PRIOR_POWER: f64 = 3.0;
/// Harmonic `h` is expected to have `h` to the minus this of that.
pub const HARMONIC_DECAY: f64 = 0.85;
/// And an alias this share of it.
pub const ALIAS_GAIN: f64 = 0.12;
/// In Hz. Below about this, slow rhythms outgrow the response, so less is expected of a line.
pub const LOW_CORNER: f64 = 8.0;
/// The degrees of freedom that the prior counts for: in `S` and in a gain.
pub const COVARIANCE_PRIOR: f64 = 0.3;
pub const GAIN_PRIOR: f64 = 5.0;
/// The distance, in Hz of flicker, over which what targets share falls to `1 / e`.
pub const REACH: f64 = 5.0;
/// The two shares of a locked response's variance that may be from trial to trial.
pub const STEADY: f64 = 0.05;
pub const UNSTEADY: f64 = 0.3;
/// The two shares of the rest that may be a target's own, and not in common with its neighbours.
pub const ALIKE: f64 = 0.02;
pub const UNALIKE: f64 = 0.3;
/// The delays that are considered, in seconds: the least, their step, and their number.
pub const LEAST_DELAY: f64 = 0.04;
pub const DELAY_STEP: f64 = 0.008;
pub const DELAYS: usize = 28;
/// The brain's delay, and the scale of what screens and links add to it, in seconds.
pub const USUAL_DELAY: f64 = 0.125;
pub const DELAY_SCALE: f64 = 0.02;
/// The log priors that the lights are not locked to the trials, and that they are but at phases
/// other than those given. Each is beside 0 for the likeliest delay.
pub const UNLOCKED_PRIOR: f64 = 2.5;
pub const UNKNOWN_PHASES_PRIOR: f64 = 1.7;
/// Both fall by this if the targets differ in phase, and by that if some differ in nothing else.
pub const PHASE_CODED: f64 = 3.5;
pub const TWINS: f64 = 30.0;
/// The chance that the lights are not locked, where the given phases fail and no target is repeated.
pub const UNLOCKED_CHANCE: f64 = 0.3;
/// The steps of the covariance's fixed point after each of the first two weighings.
pub const COVARIANCE_STEPS: usize = 2;
/// The hypotheses that are averaged during those steps, and at the end.
pub const EARLY_HYPOTHESES: usize = 2;
pub const HYPOTHESES: usize = 6;
/// A hypothesis with less than this share of the best one's probability is left out.
pub const LEAST_ODDS: f64 = 0.02;
/// The components whose evidence weighs the hypotheses, and which hold the remainder.
pub const LEADING_COMPONENTS: usize = 3;

// Score

/// The components that are scored, once a response has been seen.
pub const SCORED_COMPONENTS: usize = 8;
/// The standard deviation of a trial's amplitude, relative to the usual one.
pub const ATTENTION_SPREAD: f64 = 0.35;
/// The weight of lines that share a scalp pattern, before any response has been seen.
pub const CONCENTRATION: f64 = 0.67;
/// The variance of a line's noise power from epoch to epoch: anywhere, more where there is beta,
/// and much more where there is alpha.
pub const RESTLESSNESS: f64 = 0.01;
pub const BETA_RESTLESSNESS: f64 = 0.05;
pub const ALPHA_RESTLESSNESS: f64 = 0.4;
/// The share of that variance which is allowed for when targets are told apart.
pub const CALM: f64 = 0.12;
/// In Hz: the top of beta, and the middle and half the width of alpha.
pub const BETA_TOP: f64 = 27.0;
pub const ALPHA_CENTRE: f64 = 10.0;
pub const ALPHA_REACH: f64 = 3.3;

// Learning

/// Each epoch that is learned from takes this share from the weight of those before it.
pub const FORGETTING: f64 = 0.005;
/// The prior odds that an epoch which is learned from holds no response at all.
pub const REST_ODDS: f64 = 0.1;
/// The chance, at each epoch, that the onset moves one step in a given direction.
pub const ONSET_DRIFT: f64 = 0.01;
/// The chance that it jumps, and the seconds from 0 at which it lands on average.
pub const ONSET_JUMP: f64 = 0.005;
pub const JUMP_SCALE: f64 = 0.02;
/// Without a label, a jump of more seconds than this would pass one twin for another.
pub const TWIN_JUMP: f64 = 0.016;
/// The trials, for each lookalike of a target, after which evidence of a shift counts in full.
pub const TRIALS_PER_LOOKALIKE: f64 = 16.0;
/// Guesses that stay open to revision, and the targets that each keeps open.
pub const OPEN_GUESSES: usize = 24;
pub const CANDIDATES: usize = 8;
/// One in so many open guesses is revised at each epoch.
pub const GUESS_FOLDS: usize = 5;
/// Until a label is given, the chance that all that was learned is wrong, and only the prior holds.
pub const PRIOR_CHANCE: f64 = 0.33;
/// Guesses are picked for their power, which favours kernels that ignore phase, by about this much
/// log evidence for each of the first so many.
pub const GUESS_BIAS: f64 = 2.0;
pub const BIASED_GUESSES: f64 = 30.0;
/// Smaller chances are not worth the time.
pub const NEGLIGIBLE: f64 = 0.005;
/// The log odds, before any evidence, that an epoch which a model is given to learn from holds a response.
pub const PRESUMED_ATTENTION: f64 = 2.0;
/// The prior odds that a cue was followed by no look, and by a look at another target.
pub const CUE_IGNORED: f64 = 0.1;
pub const CUE_MISTAKEN: f64 = 0.05;
/// A cue that was followed with less than this chance is doubted.
pub const DOUBTED: f64 = 0.25;
/// A photodiode has this many times more power in one target's lines than outside them, a ratio
/// this many times that of any other channel, in so many epochs running.
pub const PURITY: f64 = 2.0;
pub const STANDS_OUT: f64 = 10.0;
pub const PHOTODIODE_EPOCHS: usize = 3;

// Selecting

/// What scales a difference of scores to log odds, and the spread of its log before cues refine it.
pub const USUAL_SHARPNESS: f64 = 0.85;
pub const SHARPNESS_SPREAD: f64 = 0.3;
/// The parts in which cues are held out.
pub const CUE_FOLDS: usize = 3;
/// The chance of a false selection grows with this power of the number of targets.
pub const TARGETS_EXPONENT: f64 = 0.62;
/// And with this power of a trial's length, relative to one of so many seconds.
pub const LENGTH_EXPONENT: f64 = 0.9;
pub const USUAL_LENGTH: f64 = 3.0;
/// How far the threshold lies under Ville's bound: always, and more for the root of the tolerated chance.
pub const VILLE_SLACK: f64 = 1.75;
pub const COMMON_SLACK: f64 = 6.5;
/// Before any response has been seen, a threshold under this is raised halfway to it.
pub const UNSEEN_LEAST: f64 = 1.5;
/// The share of a target's log prior that counts as evidence before the last window. Under the power
/// of the number of targets, no prior makes false selections more frequent.
pub const PRIOR_CREDIT: f64 = 0.3;
/// How much more evidence it takes while the response's phase is unknown, and where the lights run freely.
pub const UNLOCKED_MARGIN: f64 = 0.4;
pub const FREE_RUNNING_MARGIN: f64 = 1.5;
/// How much more it takes to be learned from than to be selected. Most false selections barely pass.
pub const LEARNING_MARGIN: f64 = 1.0;
/// The same for the first epoch, which alone would say what the response is like.
pub const FIRST_LEARNING_MARGIN: f64 = 2.0;
/// How much more it takes than the recorded rest gave, of which so many pieces are used.
pub const REST_MARGIN: f64 = 1.0;
pub const MOST_REST_PIECES: usize = 60;
/// The evidence, summed over all looks so far, at which the response counts as half known.
pub const HALF_CERTAIN: f64 = 40.0;
/// The share of the expected evidence that is counted on while nothing is certain.
pub const LEAST_TRUSTED: f64 = 0.3;

// Fixed by the stored sums. Changing one of these needs a new `saved::Experience::version`.

/// In Hz. EEG falls off above this, so a filter flattens it, lest slow waves leak into the lines.
pub const PREWHITENING_CORNER: f64 = 6.0;
/// In Hz. Below this, blinks and drift drown whatever response there is.
pub const LOWEST_FREQUENCY: f64 = 4.0;
/// Long windows have more bins than the background needs.
pub const MOST_BINS: f64 = 256.0;
/// The background's cells, in Hz. Only flicker far above the usual range needs wider ones.
pub const CELL_WIDTH: f64 = 2.0;
pub const MOST_CELLS: f64 = 64.0;
/// The onset's steps, in seconds, and how many there are either way.
pub const ONSET_STEP: f64 = 0.001;
pub const ONSET_RANGE: usize = 100;
