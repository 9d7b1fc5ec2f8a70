<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-dedalus">
    <comment>Dedalus program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="perdix"/>
    <glob pattern="*.ded"/>
  </mime-type>
  <mime-type type="text/x-perdix-recipe">
    <comment>Perdix recipe</comment>
    <sub-class-of type="text/plain"/>
    <icon name="perdix"/>
    <glob pattern="*.recipe"/>
  </mime-type>
  <mime-type type="text/x-perdix-lesson">
    <comment>Perdix lesson</comment>
    <sub-class-of type="text/plain"/>
    <icon name="perdix"/>
    <glob pattern="*.lesson"/>
  </mime-type>
  <mime-type type="application/x-perdix-workspace">
    <comment>Perdix workspace</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="perdix"/>
    <glob pattern="*.perdix"/>
  </mime-type>
</mime-info>
