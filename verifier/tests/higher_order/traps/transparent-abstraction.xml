<problem>
<!-- Loops: x.z => g and g => x.z. The abstraction on the right is a redex too. -->
<trs><rules>
<rule><lhs><lambda><var>x</var><type><basic>N</basic></type><funapp><name>z</name></funapp></lambda></lhs>
<rhs><funapp><name>g</name></funapp></rhs></rule>
<rule><lhs><funapp><name>g</name></funapp></lhs>
<rhs><lambda><var>x</var><type><basic>N</basic></type><funapp><name>z</name></funapp></lambda></rhs></rule>
</rules><higherOrderSignature><functionSymbolTypeInfo>
<funcDeclaration><name>z</name><typeDeclaration><type><basic>N</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>g</name><typeDeclaration><type><arrow><type><basic>N</basic></type><type><basic>N</basic></type></arrow></type></typeDeclaration></funcDeclaration>
</functionSymbolTypeInfo></higherOrderSignature></trs></problem>
