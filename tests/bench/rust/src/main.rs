//! The worker for Rust's rand and rand_distr, on xoshiro256++. worker.py describes the protocol.
use rand::distributions::Distribution;
use rand::seq::index::{self, IndexVec};
use rand::SeedableRng;
use rand_distr::WeightedAliasIndex;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::io::BufRead;

type Run = Box<dyn FnMut(&mut Xoshiro256PlusPlus, &[f64])>;

/// Keeps the optimiser from dropping a result.
fn keep<T: Copy>(value: T) {
    unsafe { std::ptr::read_volatile(&value) };
}

fn sort(mut sample: IndexVec) -> IndexVec {
    match &mut sample {
        IndexVec::U32(items) => items.sort_unstable(),
        IndexVec::USize(items) => items.sort_unstable(),
    }
    sample
}

fn select(name: &str, weights: &[f64], n: usize, k: usize) -> Run {
    match name {
        "sample_weighted" => Box::new(move |rng, w| {
            keep(index::sample_weighted(rng, n, |i| w[i], k).unwrap().index(0))
        }),
        "alias-build" => Box::new(|rng, w| keep(WeightedAliasIndex::new(w.to_vec()).unwrap().sample(rng))),
        "alias" => {
            let table = WeightedAliasIndex::new(weights.to_vec()).unwrap();
            let mut out = vec![0; k];
            Box::new(move |rng, _| {
                out.iter_mut().for_each(|item| *item = table.sample(rng));
                keep(out[0])
            })
        }
        "choose" => Box::new(move |rng, _| keep(index::sample(rng, n, k).index(0))),
        "choose-sorted" => Box::new(move |rng, _| keep(sort(index::sample(rng, n, k)).index(0))),
        _ => panic!("no method {}", name),
    }
}

fn main() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut weights: Vec<f64> = Vec::new();
    let mut run: Run = Box::new(|_, _| ());
    println!("Rust rand 0.8, rand_distr 0.4");
    for line in std::io::stdin().lock().lines() {
        let line = line.unwrap();
        let words: Vec<&str> = line.split(' ').collect();
        let number = |at: usize| words[at].parse::<usize>().unwrap();
        let start = std::time::Instant::now();
        match words[0] {
            "load" => {
                let bytes = std::fs::read(words[2..].join(" ")).unwrap();
                weights = bytes.chunks(8).map(|b| f64::from_ne_bytes(b.try_into().unwrap())).collect();
            }
            "select" => run = select(words[1], &weights, number(2), number(3)),
            _ => (0..number(1)).for_each(|_| run(&mut rng, &weights)),
        }
        println!("{:.9}", start.elapsed().as_secs_f64());
    }
}
