<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="decay">
    <listOfParameters><parameter id="stock" value="1" constant="false"/></listOfParameters>
    <listOfRules>
      <rateRule variable="stock">
        <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><ci>stock</ci></apply></math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
