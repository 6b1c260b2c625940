# The worker for R, dqrng and wrswoR. worker.py describes the protocol.

version_of <- function(name) {
  if (requireNamespace(name, quietly = TRUE)) paste(name, packageVersion(name))
}

select <- function(name, w, n, k) {
  force(list(w, n, k))
  switch(name,
    "sample.int" = function() sample.int(n, k, prob = w),
    "order" = function() order(rexp(n) / w)[seq_len(k)],
    "wrswoR-expj" = {
      f <- wrswoR::sample_int_expj
      function() f(n, k, w)
    },
    "wrswoR-crank" = {
      f <- wrswoR::sample_int_crank
      function() f(n, k, w)
    },
    "choose" = function() sample.int(n, k),
    "choose-sorted" = function() sort.int(sample.int(n, k), method = "radix"),
    "dqrng" = {
      f <- dqrng::dqsample.int
      function() f(n, k)
    },
    "dqrng-sorted" = {
      f <- dqrng::dqsample.int
      function() sort.int(f(n, k), method = "radix")
    },
    stop("no method ", name)
  )
}

repeatedly <- compiler::cmpfun(function(run, calls) for (call in seq_len(calls)) run())

cat(toString(c(paste("R", getRversion()), version_of("dqrng"), version_of("wrswoR"))), "\n")
input <- file("stdin", "r")
weights <- NULL
while (length(line <- readLines(input, 1))) {
  words <- strsplit(line, " ")[[1]]
  answer <- tryCatch({
    start <- Sys.time()
    if (words[1] == "run") {
      repeatedly(run, as.numeric(words[2]))
    } else if (words[1] == "load") {
      weights <- readBin(paste(words[-(1:3)], collapse = " "), "double", as.numeric(words[3]))
    } else {
      run <- compiler::cmpfun(select(words[2], weights, as.integer(words[3]), as.integer(words[4])))
    }
    sprintf("%.9f", as.numeric(Sys.time()) - as.numeric(start))
  }, packageNotFoundError = function(e) "absent",
  error = function(e) paste("refused:", gsub("\n", " ", conditionMessage(e))))
  cat(answer, "\n")
  flush(stdout())
}
