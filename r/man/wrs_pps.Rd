\name{wrs_pps}
\encoding{UTF-8}
\alias{wrs_pps}
\alias{wrs_pps_probs}
\alias{wrs_inclusion_probs}
\title{Inclusion Proportional to Size, and Chances of Inclusion}
\description{
\code{wrs_pps} draws a sample that includes each item with a chance proportional
to its weight, and \code{wrs_pps_probs} gives those chances.
\code{wrs_inclusion_probs} gives the chances for \code{\link{wrs_sample}}, which
differ.
}
\usage{
wrs_pps(prob, size)

wrs_pps_probs(prob, size)

wrs_inclusion_probs(prob, size)
}
\arguments{
\item{prob}{A \link[=libwrs-package]{weight} for each item.}
\item{size}{The size of the sample: a whole number, and no more than there are
  positive weights.}
}
\details{
An item whose chance would pass 1 gets exactly 1, and the others share the places
that remain.

\code{wrs_pps} uses the pivotal method of Deville and \enc{Tillé}{Tille}, in the order of the
items. That spreads the sample along the vector, so some neighbours are never drawn
together. Sort the items by a covariate to gain from this, or shuffle them to
avoid it.

\code{wrs_inclusion_probs} integrates numerically, with a relative error below
\eqn{10^{-9}}{1e-9}.
}
\value{
\code{wrs_pps} gives \code{size} distinct indices in ascending order. The others
give a chance for each item, with the names of \code{prob}; these add up to
\code{size}.
}
\examples{
wrs_pps(c(50, 30, 10, 5, 3, 2), 3)
wrs_pps_probs(c(50, 30, 10, 5, 3, 2), 3)

rbind(pps = wrs_pps_probs(1:4, 2), successive = wrs_inclusion_probs(1:4, 2))
}
\keyword{survey}
