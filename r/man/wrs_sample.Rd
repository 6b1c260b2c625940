\name{wrs_sample}
\alias{wrs_sample}
\alias{wrs_sample_int}
\title{Random Samples and Permutations}
\description{
Samples with the distribution of \code{\link{sample}} and
\code{\link{sample.int}}, in time linear in the number of weights and of draws.
}
\usage{
wrs_sample(x, size = length(x), replace = FALSE, prob = NULL, ...)

wrs_sample_int(n, size = n, replace = FALSE, prob = NULL, ...,
               log = FALSE, times = NULL, method = "auto")
}
\arguments{
\item{x}{A vector or list. One number is a population of one: unlike in
  \code{sample}, it never stands for \code{1:x}. A data frame is a list of
  columns; \code{\link{wrs_slice}} draws rows.}
\item{n}{The number of items, up to \eqn{2^{53}}{2^53}.}
\item{size}{The number to draw. A fraction is dropped, here and from \code{n}.}
\item{replace}{Whether an item may come more than once.}
\item{prob}{A \link[=libwrs-package]{weight} for each item, or \code{NULL} for
  equal ones.}
\item{\dots}{For \code{wrs_sample}: \code{log}, \code{times} and \code{method}.
  Anything else is an error.}
\item{log}{Whether \code{prob} holds natural logarithms of weights. Every finite
  value is then valid, and \code{-Inf} is weight 0.}
\item{times}{A number of independent samples to draw, which is much faster than
  a loop.}
\item{method}{\code{"auto"} is the fastest. To compare methods without
  replacement, name one: \code{"exprank"} (exponential keys), \code{"gumbel"}
  (those on the log scale), \code{"expj"} (exponential jumps), \code{"sumheap"}
  (a tree of sums) or \code{"reject"} (rejection of repeats). All have the same
  distribution. Of these only \code{"gumbel"} takes \code{log = TRUE}.}
}
\details{
Each draw picks among the items that remain, in proportion to their weights. So
without replacement an item's chance of being in the sample is not proportional
to its weight. \code{\link{wrs_inclusion_probs}} gives those chances, and
\code{\link{wrs_pps}} draws a sample in which they are proportional.
}
\value{
\code{wrs_sample_int} gives indices from 1, in the order of the draws: integers,
or doubles if \code{n} passes \code{.Machine$integer.max}. \code{wrs_sample}
gives those elements of \code{x}, with their names and class.

With \code{times}, both give a matrix of \code{size} rows with a sample in each
column, and no names.
}
\examples{
set.seed(1)
wrs_sample(c(a = 10, b = 20, c = 30), 2, prob = c(1, 0, 5))
wrs_sample(10, 1)

wrs_sample_int(1e6, 5, prob = rexp(1e6))
wrs_sample_int(1e15, 3)
wrs_sample_int(3, 2, prob = c(-1000, -1001, -Inf), log = TRUE)
wrs_sample_int(4, 2, prob = 1:4, times = 6)
}
\keyword{distribution}
