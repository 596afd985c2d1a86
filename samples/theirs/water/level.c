#include "gauge.h"

double level(const gauge_t *readings, double hour)
{
	while (readings[1].hour < hour)
		readings++;
	double share = (hour - readings[0].hour) / (readings[1].hour - readings[0].hour);
	return readings[0].metres * (1 - share) + readings[1].metres * share;
}
