//! The worker for Rust's rand and rand_distr, on xoshiro256++. worker.py describes the protocol.
use rand::distributions::Distribution;
use rand::seq::index::{self, IndexVec};
use rand::SeedableRng;
use rand_distr::WeightedAliasIndex;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::io::BufRead;

/// Leaves its sample in the last argument, so that it is not optimised away.
type Run = Box<dyn FnMut(&mut Xoshiro256PlusPlus, &[f64], &mut IndexVec)>;

fn sort(mut sample: IndexVec) -> IndexVec {
    match &mut sample {
        IndexVec::U32(items) => items.sort_unstable(),
        IndexVec::USize(items) => items.sort_unstable(),
    }
    sample
}

fn select(name: &str, weights: &[f64], n: usize, k: usize) -> Run {
    match name {
        "sample_weighted" => {
            Box::new(move |rng, w, out| *out = index::sample_weighted(rng, n, |i| w[i], k).unwrap())
        }
        "alias-build" => Box::new(|rng, w, out| {
            *out = vec![WeightedAliasIndex::new(w.to_vec()).unwrap().sample(rng)].into()
        }),
        "alias" => {
            let table = WeightedAliasIndex::new(weights.to_vec()).unwrap();
            Box::new(move |rng, _, out| {
                if let IndexVec::USize(items) = out {
                    items.resize(k, 0);
                    items.iter_mut().for_each(|item| *item = table.sample(rng));
                }
            })
        }
        "choose" => Box::new(move |rng, _, out| *out = index::sample(rng, n, k)),
        "choose-sorted" => Box::new(move |rng, _, out| *out = sort(index::sample(rng, n, k))),
        _ => panic!("no method {}", name),
    }
}

fn main() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut weights: Vec<f64> = Vec::new();
    let mut run: Run = Box::new(|_, _, _| ());
    let mut out = IndexVec::USize(Vec::new());
    println!("Rust rand 0.8, rand_distr 0.4");
    for line in std::io::stdin().lock().lines() {
        let line = line.unwrap();
        let words: Vec<&str> = line.split(' ').collect();
        let number = |at: usize| words[at].parse::<usize>().unwrap();
        let start = std::time::Instant::now();
        match words[0] {
            "load" => {
                let bytes = std::fs::read(words[3..].join(" ")).unwrap();
                weights = bytes.chunks(8).map(|b| f64::from_ne_bytes(b.try_into().unwrap())).collect();
            }
            "select" => {
                run = select(words[1], &weights, number(2), number(3));
                out = IndexVec::USize(Vec::new());
            }
            _ => (0..number(1)).for_each(|_| run(&mut rng, &weights, &mut out)),
        }
        println!("{:.9}", start.elapsed().as_secs_f64());
    }
}
