\name{wrs_resample}
\alias{wrs_resample}
\title{Resample Particles}
\description{
Draws with repeats, so that each item comes \code{size * prob / sum(prob)} times on
average, with less variance than independent draws have.
}
\usage{
wrs_resample(prob, size = length(prob), scheme = "systematic", log = FALSE)
}
\arguments{
\item{prob}{A \link[=libwrs-package]{weight} for each item.}
\item{size}{The number of draws.}
\item{scheme}{With \code{"systematic"}, a count is its mean rounded down or up.
  With \code{"stratified"}, it is less than 2 from its mean. With
  \code{"residual"}, it is at least its mean rounded down, and the order of the
  items does not matter.}
\item{log}{Whether \code{prob} holds natural logarithms of weights.}
}
\value{\code{size} indices, in ascending order.}
\seealso{
\code{\link{wrs_sample_int}} with \code{replace = TRUE} is multinomial resampling.
}
\examples{
particles <- rnorm(1000)
likelihood <- dnorm(1.5, mean = particles, sd = 0.5, log = TRUE)
mean(particles[wrs_resample(likelihood, log = TRUE)])
}
\keyword{distribution}
