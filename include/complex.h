#ifndef _COMPLEX_H
#define _COMPLEX_H 1
#define complex _Complex
double creal(double _Complex), cimag(double _Complex), cabs(double _Complex), carg(double _Complex);
double _Complex conj(double _Complex), cexp(double _Complex), clog(double _Complex), csqrt(double _Complex);
#endif
