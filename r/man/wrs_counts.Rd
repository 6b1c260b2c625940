\name{wrs_counts}
\alias{wrs_counts}
\alias{wrs_split}
\title{Counts of Draws}
\description{
How often each item comes up, in time that does not grow with \code{size}.
\code{wrs_counts} draws with replacement, which is the multinomial distribution.
\code{wrs_split} draws without, which is the multivariate hypergeometric, and thins
a table of counts to a given total.
}
\usage{
wrs_counts(prob, size)

wrs_split(counts, size)
}
\arguments{
\item{prob}{A \link[=libwrs-package]{weight} for each item.}
\item{counts}{How many there are of each kind, as whole numbers: a vector, or a
  matrix whose rows are thinned one by one.}
\item{size}{The number of draws, up to \eqn{2^{53}}{2^53}. For a matrix of
  \code{counts}, one number or one for each row. If its names are those of the
  rows, they may come in any order.}
}
\value{
Counts that add up to \code{size}, with the names or dimensions of the first
argument. They are integers, or doubles if \code{size} passes
\code{.Machine$integer.max}.
}
\examples{
wrs_counts(c(a = 1, b = 0, c = 3), 1e12)

reads <- rbind(gut = c(900, 80, 20), skin = c(10, 300, 190))
wrs_split(reads, 100)
}
\keyword{distribution}
