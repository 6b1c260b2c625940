\name{libwrs-package}
\alias{libwrs-package}
\alias{libwrs}
\docType{package}
\title{Fast Weighted Random Sampling}
\description{
The C library libwrs, from R.
\tabular{ll}{
\code{\link{wrs_sample}}, \code{\link{wrs_sample_int}} \tab Items of a vector, as \code{\link{sample}} gives \cr
\code{\link{wrs_slice}} \tab Rows of a data frame, by group \cr
\code{\link{wrs_pps}} \tab Inclusion proportional to size \cr
\code{\link{wrs_pps_probs}}, \code{\link{wrs_inclusion_probs}} \tab Each item's chance of being in a sample \cr
\code{\link{wrs_resample}} \tab Resampling for particle filters \cr
\code{\link{wrs_counts}}, \code{\link{wrs_split}} \tab Counts, with and without replacement \cr
\code{\link{wrs_levels}}, \code{\link{wrs_draw}} \tab Weights that change between draws
}
}
\section{Weights}{
Weights may be double, integer, logical or \code{integer64}. Any finite weight
of 0 or more is valid, however large or small, and none needs normalising. An
item of weight 0 is never drawn. \code{NA}, an infinite weight and a negative
one are errors that give its position. Factors, dates and date-times are refused.
}
\section{Seeds}{
Each call takes four numbers from R's generator, of any \code{\link{RNGkind}},
and seeds the library's own with them. So \code{\link{set.seed}} repeats a
sample, and forked workers are as independent as their R generators are. The
items are not those that \code{\link{sample}} gives for that seed, and a later
release may give others. Those of \code{wrs_slice(seed = )} stay the same.
}
\section{Interrupts}{
An interrupt stops a long call and frees its memory. These first finish their
pass over the weights: \code{wrs_pps}, \code{wrs_pps_probs},
\code{wrs_inclusion_probs}, \code{wrs_resample}, \code{wrs_counts} and
\code{wrs_levels}. \code{wrs_split} finishes its row.
}
\examples{
set.seed(1)
wrs_sample(letters, 5, prob = 26:1)
}
\keyword{package}
