<problem>
<!-- Loops: f(F z) => f(g z). The left side matches the application on the right. -->
<trs><rules>
<rule><lhs><funapp><name>f</name><arg><application><var>F</var><funapp><name>z</name></funapp></application></arg></funapp></lhs>
<rhs><funapp><name>f</name><arg><application><funapp><name>g</name></funapp><funapp><name>z</name></funapp></application></arg></funapp></rhs></rule>
</rules><higherOrderSignature><functionSymbolTypeInfo>
<funcDeclaration><name>z</name><typeDeclaration><type><basic>N</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>g</name><typeDeclaration><type><arrow><type><basic>N</basic></type><type><basic>N</basic></type></arrow></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>f</name><typeDeclaration><type><basic>N</basic></type><type><basic>N</basic></type></typeDeclaration></funcDeclaration>
</functionSymbolTypeInfo></higherOrderSignature></trs></problem>
