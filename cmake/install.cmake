# `cmake --install`, and the Debian package that `make package` builds from the same list.
include(GNUInstallDirs)

set(manual ${PROJECT_BINARY_DIR}/doria.1.gz)
add_custom_command(OUTPUT ${manual}
  COMMAND ${PROJECT_SOURCE_DIR}/deploy/write-man-page $<TARGET_FILE:doria> ${manual}
  DEPENDS doria ${PROJECT_SOURCE_DIR}/deploy/write-man-page
  VERBATIM)
add_custom_target(manual ALL DEPENDS ${manual})

set(data ${CMAKE_INSTALL_DATADIR}/doria)
install(TARGETS doria)
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY rules/packs schemas examples DESTINATION ${data})
install(FILES deploy/monitoring/alerts.yaml deploy/monitoring/dashboard.json
        DESTINATION ${data}/monitoring)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Doria maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Real-time fraud and money-laundering monitoring")
set(CPACK_PACKAGE_DESCRIPTION
    "Doria judges ISO 20022 payments against rules while they are in flight,
as a fleet of stateless workers on Kafka and PostgreSQL.")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, tzdata")
include(CPack)
