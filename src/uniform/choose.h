/* Where wrs_choose changes its method. */
#ifndef WRS_UNIFORM_CHOOSE_H
#define WRS_UNIFORM_CHOOSE_H

/* With up to so many items for each one chosen, a bit for each is no larger than a hash set. */
#define WRS_CHOOSE_DENSE 128

#endif
