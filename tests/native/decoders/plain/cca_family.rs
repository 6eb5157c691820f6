use super::*;

pub fn ecca(z: &M, c: &Class, fifth: bool) -> f64 {
    let ((r1, a, _), (_, b, b2), (_, w, _)) = (cca(z, &c.y), cca(z, &c.t), cca(&c.t, &c.y));
    let four = ss(r1)
        + ss(behind(&b, z, &b, &c.t))
        + ss(behind(&a, z, &a, &c.t))
        + ss(behind(&w, z, &w, &c.t));
    if fifth { four + ss(behind(&b, &c.t, &b2, &c.t)) } else { four }
}

pub fn joint_filters(group: &[&Class], reference: fn(&Class) -> &M) -> (M, M) {
    let join = |part: fn(&Class) -> &M| {
        side_by_side(&group.iter().map(|c| part(c).clone()).collect::<Vec<_>>())
    };
    let (_, u, v) = cca(&join(|c| &c.t), &join(reference));
    (u, v)
}

pub fn msetcca(z: &M, c: &Class, middle: &M) -> f64 {
    let (count, channels) = (c.x.len(), z.nrows());
    let a = blocks(count, |i, j| &c.x[i] * middle * c.x[j].transpose() * f64::from(i != j));
    let b = blocks(count, |i, j| &c.x[i] * c.x[j].transpose() * f64::from(i == j));
    let w = gev(&a, &b);
    cca(
        z,
        &stacked(
            &(0..count).map(|i| w.rows(i * channels, channels).tr_mul(&c.x[i])).collect::<Vec<_>>(),
        ),
    )
    .0
}

/// The scores of each trial in turn, learning from each.
pub fn oacca(trials: &[M], classes: &[Class]) -> Vec<Vec<f64>> {
    let channels = trials[0].nrows();
    let (mut e, mut cxx, mut cxy) = (
        M::zeros(channels, channels),
        M::zeros(channels, channels),
        M::zeros(channels, 2 * HARMONICS),
    );
    let (mut p, mut uv): (Option<M>, Option<(M, M)>) = (None, None);
    let decode = |z: &M| {
        let z = M::from_fn(channels, z.ncols(), |i, j| z[(i, j)] / z.row(i).variance().sqrt());
        let r1: Vec<f64> = classes.iter().map(|c| cca(&z, &c.y).0).collect();
        let r2: Vec<f64> = classes
            .iter()
            .zip(&r1)
            .map(|(c, r)| r + p.as_ref().map_or(0.0, |p| cca(&p.tr_mul(&z), &c.y).0))
            .collect();
        let r3: Vec<f64> = classes
            .iter()
            .zip(&r2)
            .map(|(c, r)| r + uv.as_ref().map_or(0.0, |(u, v)| behind(u, &z, v, &c.y)))
            .collect();
        if winner(&r1) == winner(&r3) {
            let a = cca(&z, &classes[winner(&r1)].y).1.normalize();
            e += &a * a.transpose();
            p = Some(gev(&e, &M::identity(channels, channels)));
        }
        cxx += &z * z.transpose();
        cxy += &z * classes[winner(&r2)].y.transpose();
        let u = gev(&(&cxy * cxy.transpose()), &cxx);
        uv = Some((u.clone(), cxy.tr_mul(&u)));
        r3
    };
    trials.iter().map(decode).collect()
}

pub fn cssft(z: &M, people: &[Vec<Class>]) -> Vec<f64> {
    let right = |person: &Vec<Class>| {
        let decode = |x| winner(&person.iter().map(|c| cca(x, &c.y).0).collect::<Vec<_>>());
        person
            .iter()
            .enumerate()
            .map(|(k, c)| c.x.iter().filter(|x| decode(x) == k).count())
            .sum::<usize>()
    };
    let source = people.iter().rev().max_by_key(|person| right(person)).unwrap();
    let score = |c: &Class| {
        let (_, u, v) = cca(&c.t, &c.y);
        cca(z, &c.y).0 + behind(&u, z, &v, &c.y)
    };
    source.iter().map(score).collect()
}
