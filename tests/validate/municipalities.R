# Compares wrs_pps_probs with inclusionprobabilities of R's sampling package, on the Belgian and
# Swiss municipalities that come with it. From the build folder, after
# `make tests/validate/probs`: Rscript SOURCE/tests/validate/municipalities.R
library(sampling)
data(belgianmunicipalities, swissmunicipalities)
sizes <- list(
  "Belgium, people" = belgianmunicipalities$Tot04,
  "Belgium, taxable income" = belgianmunicipalities$TaxableIncome,
  "Switzerland, people" = swissmunicipalities$POPTOT,
  "Switzerland, industrial area" = swissmunicipalities$Airind
)
for (name in names(sizes)) {
  weights <- as.numeric(sizes[[name]])
  worst <- 0
  for (k in c(1, 10, 50, 200, 400, sum(weights > 0) - 1)) {
    ours <- as.numeric(system2("tests/validate/probs", c(length(weights), k),
                               input = sprintf("%.17g", weights), stdout = TRUE))
    stopifnot(length(ours) == length(weights))
    worst <- max(worst, abs(ours - suppressWarnings(inclusionprobabilities(weights, k))))
  }
  cat(sprintf("%s: n = %d, largest difference %.2g\n", name, length(weights), worst))
  stopifnot(worst < 1e-12)
}
