# Rscript r-package.R FOLDER: times the R package beside its peers, on one thread, and prints each
# target as met or missed. FOLDER gets that report as r.md, and every time as r.csv.
library(libwrs)
suppressPackageStartupMessages(library(data.table))
setDTthreads(1)
set.seed(1)

batch_seconds <- 0.002
enough_seconds <- 0.15
most_turns <- 9

# A function that makes the call so many times, and gives the seconds for one.
timer_for <- function(call, env) {
  compiler::cmpfun(eval(envir = env, bquote(function(calls) {
    start <- Sys.time()
    for (turn in seq_len(calls)) .(call)
    (as.numeric(Sys.time()) - as.numeric(start)) / calls
  })))
}

# wrswoR's jumps stop with an error on some steep weights. A failure takes for ever.
forgiving <- function(timer) {
  function(calls) tryCatch(timer(calls), error = function(error) Inf)
}

# The best batch of each call. They take turns, and a slow one gets fewer: at least `fewest`,
# unless it takes over a second.
best_times <- function(calls, env, fewest = 1) {
  timers <- lapply(calls, timer_for, env)
  peers <- !startsWith(names(calls), "libwrs")
  timers[peers] <- lapply(timers[peers], forgiving)
  best <- spent <- vapply(timers, function(timer) timer(1), 0)
  for (turn in 2:most_turns) {
    for (name in names(which(spent < enough_seconds | (turn <= fewest & best < 1)))) {
      batch <- max(1, ceiling(batch_seconds / max(best[[name]], 1e-6)))
      seconds <- timers[[name]](batch)
      best[[name]] <- min(best[[name]], seconds)
      spent[[name]] <- spent[[name]] + batch * seconds
    }
  }
  best
}

# The grid of Müller's paper on wrswoR. Geometric weights double, as far as their sum stays finite.
geometric <- function(n) 2^(seq_len(n) * min(1, 1000 / n))
shapes <- list(
  "equal" = function(n) rep(1, n),
  "linear-up" = seq_len,
  "linear-down" = function(n) rev(seq_len(n)),
  "linear-shuffled" = sample.int,
  "geometric-up" = geometric,
  "geometric-down" = function(n) rev(geometric(n)),
  "geometric-shuffled" = function(n) sample(geometric(n))
)

has_wrswor <- requireNamespace("wrswoR", quietly = TRUE)
if (has_wrswor) library(wrswoR)
dqrexp <- dqrng::dqrexp

# dqrng takes no weights, so it supplies the keys. A partial sort is the fastest way in base R to
# the smallest of them.
smallest <- function(keys, k) {
  chosen <- which(keys <= sort.int(keys, partial = k)[k])
  chosen[order(keys[chosen])][seq_len(k)]
}

sample_calls <- alist(
  libwrs = wrs_sample_int(n, k, prob = w),
  sample.int = sample.int(n, k, prob = w),
  order = order(rexp(n) / w)[seq_len(k)],
  dqrng = order(dqrexp(n) / w)[seq_len(k)],
  "dqrng-partial" = smallest(dqrexp(n) / w, k),
  "wrswoR-crank" = sample_int_crank(n, k, w),
  "wrswoR-expj" = sample_int_expj(n, k, w),
  "wrswoR-expjs" = sample_int_expjs(n, k, w)
)

grid_calls <- function(shape, n, k) {
  # sample.int takes O(nk) time, and jumps gain nothing when all are drawn. expjs takes
  # seconds for a large k, and on steep weights may never return.
  hopeless <- c(
    if (k > 1000 || startsWith(shape, "geometric")) "wrswoR-expjs",
    if (n * k > 1e8) "sample.int",
    if (k == n && n >= 1e5) c("dqrng-partial", "wrswoR-expj"),
    if (!has_wrswor) grep("wrswoR", names(sample_calls), value = TRUE)
  )
  sample_calls[setdiff(names(sample_calls), hopeless)]
}

time_grid <- function() {
  cells <- list()
  for (n in 10^(1:6)) {
    for (shape in names(shapes)) {
      w <- shapes[[shape]](n)
      for (k in unique(ceiling(n / c(100, 10, 1)))) {
        inputs <- list2env(list(n = n, k = k, w = w), parent = globalenv())
        seconds <- best_times(grid_calls(shape, n, k), inputs)
        cell <- sprintf("%s, %.0f of %.0f", shape, k, n)
        cells[[cell]] <- data.table(cell, n, method = names(seconds), seconds)
      }
    }
  }
  rbindlist(cells)
}

slice_calls <- alist(
  libwrs = wrs_slice(tibble, k, by = "g", weight = "w"),
  "libwrs-table" = wrs_slice(table, k, by = "g", weight = "w"),
  dplyr = dplyr::slice_sample(dplyr::group_by(tibble, g), n = k, weight_by = w),
  "dplyr-by" = dplyr::slice_sample(tibble, n = k, weight_by = w, by = g),
  "data.table" = table[table[, .I[sample.int(.N, min(k, .N), prob = w)], by = g]$V1],
  "data.table-keys" = table[table[, .I[order(rexp(.N) / w)[seq_len(min(k, .N))]], by = g]$V1]
)
if (packageVersion("dplyr") < "1.1.0") slice_calls[["dplyr-by"]] <- NULL

time_slices <- function(rows = 1e6) {
  cells <- list()
  for (groups in c(100, 20000)) {
    for (type in c("integer", "string")) {
      k <- if (groups == 100) 100 else 5
      labels <- sample.int(groups, rows, TRUE)
      if (type == "string") labels <- sprintf("group %d", seq_len(groups))[labels]
      table <- data.table(g = labels, w = rlnorm(rows), x = runif(rows), y = sample.int(rows))
      inputs <- list(table = table, tibble = dplyr::as_tibble(table), k = k)
      seconds <- best_times(slice_calls, list2env(inputs, parent = globalenv()), fewest = 3)
      cell <- sprintf("%d from each of %d groups, %s labels", k, groups, type)
      cells[[cell]] <- data.table(cell, n = rows, method = names(seconds), seconds)
    }
  }
  rbindlist(cells)
}

# For each cell that has one of the rivals: the time of the best of them, over ours.
leads <- function(times, rivals, ours = "libwrs") {
  theirs <- times[grepl(rivals, times$method) & is.finite(times$seconds), ]
  theirs <- theirs[order(theirs$seconds), ]
  cells <- merge(times[times$method == ours, ], theirs[!duplicated(theirs$cell), ], by = "cell")
  lead <- cells$seconds.y / cells$seconds.x
  place <- sprintf(
    "%s: %.3g ms against %.3g ms for %s",
    cells$cell, 1e3 * cells$seconds.x, 1e3 * cells$seconds.y, cells$method.y
  )
  data.table(cell = cells$cell, lead, place)[order(lead)]
}

verdict <- function(what, figure, target, detail) {
  outcome <- ifelse(figure >= target, "met", "missed")
  sprintf("| %s | %.3g | %g | %s | %s |", what, figure, target, outcome, detail)
}

grid <- time_grid()
slices <- time_slices()
failed <- unique(rbind(grid, slices)[is.infinite(seconds)]$method)
base <- leads(grid, "^sample.int")
large <- leads(grid[grid$n >= 1e4, ], "^(sample.int|order|dqrng|wrswoR)")
dplyr <- leads(slices, "^dplyr")
idiom <- leads(slices, "^data.table", "libwrs-table")
packages <- c("libwrs", if (has_wrswor) "wrswoR", "dqrng", "dplyr", "data.table")
versions <- vapply(packages, function(name) format(packageVersion(name)), "")
report <- c(
  toString(c(paste("R", getRversion()), paste(packages, versions), if (!has_wrswor) "no wrswoR")),
  if (length(failed) > 0) paste("Failed in some cells:", toString(failed)),
  "", "| Case | Lead | Target | | Times |", "| --- | --- | --- | --- | --- |",
  verdict(
    sprintf("sample.int, n >= 10, worst of %d cells", nrow(base)), base$lead[1], 1, base$place[1]
  ),
  verdict(
    sprintf("The best peer, n >= 1e4, geometric mean of %d cells", nrow(large)),
    exp(mean(log(large$lead))), 10, paste("worst:", large$place[1])
  ),
  verdict(paste("dplyr,", dplyr$cell), dplyr$lead, 20, sub(".*: ", "", dplyr$place)),
  verdict(paste("data.table,", idiom$cell), idiom$lead, 5, sub(".*: ", "", idiom$place))
)
folder <- commandArgs(TRUE)[1]
fwrite(rbind(grid, slices), file.path(folder, "r.csv"))
writeLines(report, file.path(folder, "r.md"))
writeLines(report)
