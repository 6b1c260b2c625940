\name{wrs_levels}
\alias{wrs_levels}
\alias{wrs_draw}
\alias{[.wrs_levels}
\alias{[<-.wrs_levels}
\alias{length.wrs_levels}
\alias{names.wrs_levels}
\alias{as.double.wrs_levels}
\alias{print.wrs_levels}
\title{Draw from Weights That Change}
\description{
A table of weights, grouped by power of two, in which a draw and an update each take
constant time on average. No error builds up, however many updates there are.
}
\usage{
wrs_levels(prob)

wrs_draw(levels, size = 1, replace = TRUE)

\method{[}{wrs_levels}(x, i)

\method{[}{wrs_levels}(x, i) <- value
}
\arguments{
\item{prob}{A \link[=libwrs-package]{weight} for each item, with names or without.}
\item{levels, x}{A table from \code{wrs_levels}.}
\item{size}{The number of draws.}
\item{replace}{Whether an item may come more than once. Drawing never changes the
  weights.}
\item{i}{Items, as for a vector. Positive numbers are fastest. Reading past the end
  is an error; assigning there lengthens the table, with zeros between.}
\item{value}{One weight, or one for each item. If any is invalid, none is set.}
}
\details{
Like an environment, a table is changed in place: after \code{b <- a}, both names
see every update. \code{wrs_levels(a[])} makes a copy.

A table survives \code{\link{saveRDS}} and being sent to a parallel worker. It comes
back with the same weights, but a seed may then give other draws.

\code{length}, \code{names}, \code{as.numeric} and \code{print} work as on a vector.
}
\value{\code{wrs_levels} gives a table, and \code{wrs_draw} gives indices.}
\examples{
# Preferential attachment: a new node links to an old one by its degree.
degree <- wrs_levels(c(1, 1))
for (node in 3:1000) {
  old <- wrs_draw(degree)
  degree[c(old, node)] <- c(degree[old] + 1, 1)
}
degree
}
\keyword{distribution}
