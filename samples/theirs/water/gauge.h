typedef struct { double hour, metres; } gauge_t;
