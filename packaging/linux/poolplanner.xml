<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-poolplan">
    <comment>PoolPlanner plan</comment>
    <sub-class-of type="application/json"/>
    <icon name="poolplanner"/>
    <glob pattern="*.poolplan"/>
  </mime-type>
</mime-info>
