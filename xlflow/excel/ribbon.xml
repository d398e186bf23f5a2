<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" onLoad="Ribbon.OnLoad">
  <ribbon>
    <tabs>
      <tab id="xlflowTab" label="xlflow">
        <group id="xlflowSolving" label="Solve">
          <button id="xlflowSolve" label="Solve" size="large" imageMso="MacroPlay" onAction="Ribbon.OnSolve"
            screentip="Find the best order"
            supertip="Solves the table around the active cell, or the selection. Your own table gets a linked schedule sheet. A sheet of ours is filled in."/>
          <button id="xlflowStop" label="Stop" size="large" imageMso="CancelRequest" onAction="Ribbon.OnStop"
            screentip="Stop the search" supertip="Keeps the best order so far."/>
          <button id="xlflowEvaluate" label="Evaluate" size="large" imageMso="FormulaEvaluate" onAction="Ribbon.OnEvaluate"
            screentip="Work out the present order" supertip="Adds a schedule sheet for the order as it stands, without searching."/>
        </group>
        <group id="xlflowSettings" label="Settings for this sheet">
          <dropDown id="xlflowObjective" tag="objective" label="Objective" sizeString="machine-gaps WW"
            getItemCount="Ribbon.GetItemCount" getItemLabel="Ribbon.GetItemLabel"
            getSelectedItemIndex="Ribbon.GetSelectedItemIndex" onAction="Ribbon.OnChoice"
            screentip="What to minimise" supertip="Makespan is when the last job is complete. Tardiness, max-lateness and late-jobs need a column Due."/>
          <dropDown id="xlflowFlow" tag="flow" label="Flow" sizeString="machine-gaps WW"
            getItemCount="Ribbon.GetItemCount" getItemLabel="Ribbon.GetItemLabel"
            getSelectedItemIndex="Ribbon.GetSelectedItemIndex" onAction="Ribbon.OnChoice"
            screentip="How jobs move between machines" supertip="Buffered: they can queue. Blocking: they wait on the machine. No-wait: they never wait. Synchronous: all move together."/>
          <dropDown id="xlflowMethod" tag="method" label="Method" sizeString="machine-gaps WW"
            getItemCount="Ribbon.GetItemCount" getItemLabel="Ribbon.GetItemLabel"
            getSelectedItemIndex="Ribbon.GetSelectedItemIndex" onAction="Ribbon.OnChoice"
            screentip="How to search" supertip="Auto is the strongest. The others are the methods of the papers and textbooks."/>
          <editBox id="xlflowTimeLimit" tag="time_limit" label="Seconds" sizeString="Saw, Drill, Paint"
            getText="Ribbon.GetText" onChange="Ribbon.OnText"
            screentip="Time limit" supertip="Empty is 10 seconds. The search ends sooner if it proves its order best."/>
          <editBox id="xlflowMachines" tag="machines" label="Machines" sizeString="Saw, Drill, Paint" maxLength="200"
            getText="Ribbon.GetText" onChange="Ribbon.OnText"
            screentip="Which columns are the machines" supertip="Headings or column letters between commas, in the order of the line. Empty lets xlflow work it out."/>
          <editBox id="xlflowIgnore" tag="ignore" label="Leave out" sizeString="Saw, Drill, Paint" maxLength="200"
            getText="Ribbon.GetText" onChange="Ribbon.OnText"
            screentip="Columns to leave out" supertip="Headings or column letters between commas, such as Weight if that is kilograms."/>
          <editBox id="xlflowRoles" tag="roles" label="Columns" sizeString="Saw, Drill, Paint" maxLength="200"
            getText="Ribbon.GetText" onChange="Ribbon.OnText"
            screentip="Say what a column is" supertip="A heading or column letter, = and a role, such as Ship=due, D=quantity. The roles: {roles}."/>
        </group>
        <group id="xlflowFloor" label="For the floor">
          <button id="xlflowDispatch" label="Dispatch lists" imageMso="FilePrintPreview" onAction="Ribbon.OnDispatch"
            screentip="What each machine does next" supertip="Opens a workbook to print, with a page for each machine, from the order on the schedule sheet."/>
          <button id="xlflowOperations" label="Operations as CSV" imageMso="ExportTextFile" onAction="Ribbon.OnOperations"
            screentip="Save the operations for another program" supertip="A row for each job on each machine, from the order on the schedule sheet."/>
        </group>
        <group id="xlflowAnalyse" label="Analyse">
          <menu id="xlflowExplain" label="Show working" size="large" imageMso="Numbering"
            screentip="Work through a hand rule" supertip="Adds a sheet with each step of the rule on your own table, its Gantt chart and its distance from the optimum.">
            <!-- setup/lists.py puts a button for each rule here. -->
          </menu>
          <button id="xlflowCompare" label="Compare" size="large" imageMso="ChartTypeColumnInsertGallery" onAction="Ribbon.OnCompare"
            screentip="Compare methods" supertip="Runs every method that suits the problem, each with the time limit."/>
          <button id="xlflowRank" label="Rank" size="large" imageMso="SortAscendingExcel" onAction="Ribbon.OnRank"
            screentip="Rank an order among all orders" supertip="Ranks the order on the sheet; or, if the method is not auto, the order that the method gives."/>
          <menu id="xlflowTradeoff" label="Trade-off" size="large" imageMso="ChartTypeXYScatterInsertGallery"
            screentip="Weigh measures against each other" supertip="What the best order for one measure costs in the others.">
            <button id="xlflowEachMeasure" tag="table" label="Best order for each measure" imageMso="TableInsert" onAction="Ribbon.OnTradeoff" screentip="A table of every measure against every other"/>
            <button id="xlflowGoals" tag="goals" label="Goals by priority..." imageMso="SortAscendingExcel" onAction="Ribbon.OnTradeoff" screentip="One order for several measures, the most important first"/>
            <button id="xlflowFrontier" tag="frontier" label="Frontier of two measures..." imageMso="ChartTypeXYScatterInsertGallery" onAction="Ribbon.OnTradeoff" screentip="Every pair of values that no order beats"/>
          </menu>
          <menu id="xlflowStudy" label="Study" size="large" imageMso="ChartTypeColumnInsertGallery"
            screentip="Give many problems to several methods" supertip="Opens a workbook of tables, charts and runs. A study that is stopped goes on from there the next time.">
            <menuSeparator id="xlflowPapers" title="A paper's experiment, in short"/>
            <button id="xlflowStudySynchronous" tag="synchronous" label="Synchronous transfers" imageMso="ChartTypeColumnInsertGallery" onAction="Ribbon.OnStudy" screentip="The time of the MILP and the error of the evolutionary search"/>
            <button id="xlflowStudyTardiness" tag="tardiness" label="Total tardiness" imageMso="ChartTypeColumnInsertGallery" onAction="Ribbon.OnStudy" screentip="Two MILPs against branch and bound"/>
            <button id="xlflowStudyFlowtimeRule" tag="flowtime-rule" label="A hand rule for flow time" imageMso="ChartTypeColumnInsertGallery" onAction="Ribbon.OnStudy" screentip="Its rank among all orders, on 102 problems"/>
            <button id="xlflowStudySetups" tag="setups" label="Sequence-dependent setups" imageMso="ChartTypeColumnInsertGallery" onAction="Ribbon.OnStudy" screentip="Branch and bound against branch and cut"/>
            <button id="xlflowStudyMeasures" tag="measures" label="Stafford's model, CDS and RAES" imageMso="ChartTypeColumnInsertGallery" onAction="Ribbon.OnStudy" screentip="The time of the model, and how often the rules are optimal"/>
            <menuSeparator id="xlflowOwnStudy" title="Your own"/>
            <button id="xlflowNewStudy" tag="study" label="New study sheet" imageMso="TableInsert" onAction="Ribbon.OnNewSheet" screentip="A small study to change"/>
            <button id="xlflowRunStudy" label="Run this sheet's study" imageMso="MacroPlay" onAction="Ribbon.OnStudy" screentip="The study that the active sheet defines"/>
          </menu>
        </group>
        <group id="xlflowStart" label="Start">
          <menu id="xlflowNew" label="New" size="large" imageMso="TableInsert" screentip="Add a sheet to work on" supertip="Empty or with random numbers, of any size.">
            <menuSeparator id="xlflowEmpty" title="Empty"/>
            <button id="xlflowEmptyTable" tag="table buffered empty" label="Job table..." imageMso="TableInsert" onAction="Ribbon.OnNew" screentip="A row for each job and a column for each machine"/>
            <button id="xlflowEmptyFlexible" tag="table flexible empty" label="Job table with parallel machines..." imageMso="TableInsert" onAction="Ribbon.OnNew" screentip="A column for each stage, and a row that counts its machines"/>
            <button id="xlflowNewOrders" tag="orders" label="Orders and routings" imageMso="TableInsert" onAction="Ribbon.OnNewSheet" screentip="A sheet of orders, and one with each product's steps"/>
            <button id="xlflowEmptyGrid" tag="grid buffered empty" label="Grid..." imageMso="BordersAll" onAction="Ribbon.OnNew" screentip="A 0/1 grid of jobs by positions"/>
            <button id="xlflowEmptySequence" tag="sequence buffered empty" label="Sequence sheet..." imageMso="Numbering" onAction="Ribbon.OnNew" screentip="One row of job numbers decides the order"/>
            <button id="xlflowEmptyRotaryGrid" tag="grid synchronous empty" label="Synchronous grid..." imageMso="BordersAll" onAction="Ribbon.OnNew" screentip="The grid with cycle times, for a rotary table"/>
            <button id="xlflowEmptyRotarySequence" tag="sequence synchronous empty" label="Synchronous sequence sheet..." imageMso="Numbering" onAction="Ribbon.OnNew" screentip="The sequence sheet with cycle times, for a rotary table"/>
            <menuSeparator id="xlflowForTable" title="For this table"/>
            <button id="xlflowNewSetups" tag="setups" label="Setups" imageMso="BordersAll" onAction="Ribbon.OnNewSheet" screentip="Changeover times, labelled with the table's families or jobs"/>
            <button id="xlflowNewCalendar" tag="calendar" label="Calendar" imageMso="DateAndTimeInsert" onAction="Ribbon.OnNewSheet" screentip="The start, the shifts and the holidays"/>
            <button id="xlflowNewMachines" tag="machines" label="Machines" imageMso="TableInsert" onAction="Ribbon.OnNewSheet" screentip="Parallel machines and their hours, labelled with the table's stages"/>
            <button id="xlflowNewStops" tag="stops" label="Stops" imageMso="DateAndTimeInsert" onAction="Ribbon.OnNewSheet" screentip="Services and breakdowns"/>
            <menuSeparator id="xlflowRandom" title="Random"/>
            <button id="xlflowRandomTable" tag="table buffered random" label="Job table..." imageMso="TableInsert" onAction="Ribbon.OnNew" screentip="A row for each job and a column for each machine"/>
            <button id="xlflowRandomFlexible" tag="table flexible random" label="Job table with parallel machines..." imageMso="TableInsert" onAction="Ribbon.OnNew" screentip="A column for each stage, and a row that counts its machines"/>
            <button id="xlflowRandomGrid" tag="grid buffered random" label="Grid..." imageMso="BordersAll" onAction="Ribbon.OnNew" screentip="A 0/1 grid of jobs by positions"/>
            <button id="xlflowRandomSequence" tag="sequence buffered random" label="Sequence sheet..." imageMso="Numbering" onAction="Ribbon.OnNew" screentip="One row of job numbers decides the order"/>
            <button id="xlflowRandomRotaryGrid" tag="grid synchronous random" label="Synchronous grid..." imageMso="BordersAll" onAction="Ribbon.OnNew" screentip="The grid with cycle times, for a rotary table"/>
            <button id="xlflowRandomRotarySequence" tag="sequence synchronous random" label="Synchronous sequence sheet..." imageMso="Numbering" onAction="Ribbon.OnNew" screentip="The sequence sheet with cycle times, for a rotary table"/>
          </menu>
          <menu id="xlflowExamples" label="Examples" size="large" imageMso="FileOpen" screentip="Open an example" supertip="Each says what it shows and what to try.">
            <button id="xlflowWorkshop" tag="workshop" label="A metal workshop" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="A plain job table with due dates"/>
            <button id="xlflowPrintShop" tag="print-shop" label="A week in a print shop" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="Quantities, changeovers, shifts and real dates"/>
            <button id="xlflowPaintLine" tag="paint-line" label="A paint line" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="Parallel machines and changeovers"/>
            <button id="xlflowJobShop" tag="job-shop" label="A small job shop" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="A route for each job"/>
            <button id="xlflowPlant" tag="plant" label="A furniture plant" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="Orders, routings, hours for each machine and stops"/>
            <button id="xlflowExampleGrid" tag="synchronous-grid" label="Synchronous transfers: grid" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="Baker's assignment model"/>
            <button id="xlflowExampleSequence" tag="synchronous-sequence" label="Synchronous transfers: sequence" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="Baker's sequence model"/>
            <button id="xlflowTardiness" tag="tardiness" label="Total tardiness" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="A grid with due dates"/>
            <button id="xlflowFlowtimeRule" tag="flowtime-rule" label="A hand rule for flow time" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="The rule, ranked among all orders"/>
            <button id="xlflowSetups" tag="setups" label="Sequence-dependent setups" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="A precedence grid"/>
            <button id="xlflowMeasures" tag="measures" label="Five measures of a schedule" imageMso="FileOpen" onAction="Ribbon.OnExample" screentip="Stafford's example"/>
          </menu>
          <button id="xlflowHelp" label="Help" imageMso="Help" onAction="Ribbon.OnHelp" screentip="How to use xlflow"/>
          <button id="xlflowCheck" label="Check installation" imageMso="AcceptInvitation" onAction="Ribbon.OnCheck"
            screentip="Test every link from Excel to Python" supertip="Writes a pass/fail sheet that you can send with a question, and says where the log is."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
