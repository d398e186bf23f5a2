<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="xlflowTab" label="xlflow">
        <group id="xlflowHelp" label="Help">
          <button id="xlflowAbout" label="About" size="large" imageMso="Info" onAction="Ribbon.OnAbout"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
