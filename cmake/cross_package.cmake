# CPack reads this in a cross build. Without it, dpkg-shlibdeps looks among the build machine's libraries.
set(ENV{DEB_HOST_ARCH} ${CPACK_DEBIAN_PACKAGE_ARCHITECTURE})
