use super::*;

/// Each target's own filter, or all of them together.
pub fn score(z: &M, classes: &[Class], filters: &[M], ensemble: bool) -> Vec<f64> {
    let filter = |k: usize| if ensemble { side_by_side(filters) } else { filters[k].clone() };
    classes.iter().enumerate().map(|(k, c)| behind(&filter(k), z, &filter(k), &c.t)).collect()
}

pub fn trca(classes: &[Class]) -> Vec<M> {
    classes.iter().map(|c| gev(&c.s(), &c.q())).collect()
}

pub fn ms_trca(classes: &[Class], size: usize) -> Vec<M> {
    let filter = |group: Vec<&Class>| {
        gev(&group.iter().map(|c| c.s()).sum(), &group.iter().map(|c| c.q()).sum())
    };
    (0..classes.len()).map(|k| filter(neighbours(classes, k, size))).collect()
}

pub fn sc_trca(z: &M, classes: &[Class], ensemble: bool, scale: fn(M) -> M) -> Vec<f64> {
    let solve = |c: &Class| {
        let parts = [&c.t, &c.y];
        let product = |i: usize, j: usize| parts[i] * parts[j].transpose();
        let a = blocks(2, |i, j| if i + j == 0 { c.s() } else { product(i, j) });
        let b =
            blocks(2, |i, j| if i + j == 0 { c.q() } else { product(i, j) * f64::from(i == j) });
        let w = scale(gev(&a, &b));
        (w.rows(0, z.nrows()).into_owned(), w.rows(z.nrows(), 2 * HARMONICS).into_owned())
    };
    let (u, v): (Vec<M>, Vec<M>) = classes.iter().map(solve).unzip();
    let score = |(k, c): (usize, &Class)| {
        let (u, v) = if ensemble {
            (side_by_side(&u), side_by_side(&v))
        } else {
            (u[k].clone(), v[k].clone())
        };
        ss(behind(&u, z, &u, &c.t)) + ss(behind(&u, z, &v, &c.y))
    };
    classes.iter().enumerate().map(score).collect()
}

pub fn group_waveform(people: &[&Class]) -> M {
    let (count, channels) = (people.len(), people[0].t.nrows());
    let a = blocks(count, |s, r| {
        if s == r { people[s].s() * 2.0 } else { &people[s].t * people[r].t.transpose() }
    });
    let w = gev(&a, &blocks(count, |s, r| people[s].q() * f64::from(s == r)));
    mean(
        &(0..count)
            .map(|s| w.rows(s * channels, channels).tr_mul(&people[s].t))
            .collect::<Vec<_>>(),
    )
}

/// The class with its trials realigned, and whether any moved.
pub fn xtrca(c: &Class, reach: isize) -> (Class, bool) {
    let samples = c.t.ncols();
    let at =
        |i: usize, shift: isize| cut(&c.epochs[i], (LATENCY as isize + shift) as usize, samples);
    let shifted = |shifts: &[isize]| {
        c.with_trials(shifts.iter().enumerate().map(|(i, &shift)| at(i, shift)).collect())
    };
    let b = c
        .with_trials(
            c.epochs
                .iter()
                .map(|x| cut(x, LATENCY - reach as usize, samples + 2 * reach as usize))
                .collect(),
        )
        .q();

    let (mut shifts, mut lambda) = (vec![0; c.x.len()], 0.0);
    for _ in 0..10 {
        let before = lambda;
        for i in 0..shifts.len() {
            let (now, w);
            now = shifted(&shifts);
            (lambda, w) = gev_many(&now.s(), &b, 1);
            let others: Vec<M> =
                (0..shifts.len()).filter(|&j| j != i).map(|j| w.tr_mul(&now.x[j])).collect();
            let agreement: Vec<f64> =
                (-reach..=reach).map(|shift| w.tr_mul(&at(i, shift)).dot(&mean(&others))).collect();
            shifts[i] = winner(&agreement) as isize - reach;
        }
        if (lambda - before).abs() < 1e-4 * lambda.abs() {
            break;
        }
    }
    let drift = shifts.iter().sum::<isize>() as f64 / shifts.len() as f64;
    let shifts: Vec<isize> = shifts
        .iter()
        .map(|&shift| ((shift as f64 - drift + 0.5).floor() as isize).clamp(-reach, reach))
        .collect();
    (shifted(&shifts), shifts.iter().any(|&shift| shift != 0))
}

/// The calibration trials run `beyond` samples past the window, and `scale` treats each filter.
pub fn tdca(
    z: &M,
    classes: &[Class],
    [delays, components, beyond]: [usize; 3],
    scale: fn(M) -> M,
) -> Vec<f64> {
    let samples = z.ncols();
    let augment = |x: &M, c: &Class| {
        let sample = |i, j| if j < x.ncols() { x[(i, j)] } else { 0.0 };
        let advanced = |l| M::from_fn(x.nrows(), samples, |i, j| sample(i, j + l));
        let d = stacked(&(0..=delays).map(advanced).collect::<Vec<_>>());
        side_by_side(&[d.clone(), d * c.p()])
    };
    let trial = |epoch: &M| {
        let means = epoch.columns(LATENCY, samples).column_mean();
        M::from_fn(epoch.nrows(), samples + beyond, |i, j| epoch[(i, LATENCY + j)] - means[i])
    };
    let a: Vec<Vec<M>> =
        classes.iter().map(|c| c.epochs.iter().map(|x| augment(&trial(x), c)).collect()).collect();
    let m: Vec<M> = a.iter().map(|trials| mean(trials)).collect();
    let scatter = |x: M| &x * x.transpose();
    let sb = mean(&m.iter().map(|mk| scatter(mk - mean(&m))).collect::<Vec<_>>());
    let sw = mean(
        &a.iter()
            .zip(&m)
            .flat_map(|(trials, mk)| trials.iter().map(move |x| scatter(x - mk)))
            .collect::<Vec<_>>(),
    );
    let (_, w) = gev_many(&sb, &sw, components);
    let w =
        side_by_side(&(0..components).map(|j| scale(w.columns(j, 1).into())).collect::<Vec<_>>());
    classes.iter().zip(&m).map(|(c, mk)| behind(&w, &augment(z, c), &w, mk)).collect()
}
