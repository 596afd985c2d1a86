#include "tide.h"

/* The height of the water at an hour, between two readings. */
double height_at(const struct reading *readings, double hour) {
    while (readings[1].hour < hour) readings++;
    double share = (hour - readings[0].hour) / (readings[1].hour - readings[0].hour);
    return readings[0].height + share * (readings[1].height - readings[0].height);
}
