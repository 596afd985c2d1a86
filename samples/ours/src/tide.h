struct reading {
    double hour, height;
};
